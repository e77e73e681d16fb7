package io.bidlake.settings;

/** The two sides of the books. Tables store these names. */
public enum PartyType {
    /** Owes the spend of its campaigns. */
    ADVERTISER,
    /** Is owed its share of the spend on its inventory. */
    PUBLISHER
}
