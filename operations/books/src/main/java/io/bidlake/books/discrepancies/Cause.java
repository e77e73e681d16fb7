package io.bidlake.books.discrepancies;

/** Why the two sides differ. Those before {@link #REJECTED} are our reasons not to bill, in the words of their rows. */
public enum Cause {
    HELD("Reported too late to be checked"),
    TEST("Tests"),
    AUDIT("Ad quality checks"),
    BOT("Shown to bots"),
    REPEATED("Counted more than once"),
    ABOVE_BID("Reported with faulty data"),
    EXPIRED("Shown too late"),
    VOIDED("Withdrawn after review"),
    REJECTED("Received, but not accepted"),
    OTHER_DAY("Dated on another day"),
    ONLY_THEIRS("Only in the partner's log"),
    ONLY_OURS("Only in our records"),
    PRICE("Priced differently"),
    UNEXPLAINED("Not explained");

    private final String inWords;

    Cause(String inWords) {
        this.inWords = inWords;
    }

    public String inWords() {
        return inWords;
    }
}
