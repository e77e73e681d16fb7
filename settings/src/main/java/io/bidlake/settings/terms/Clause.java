package io.bidlake.settings.terms;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** A column of {@code terms.csv} that holds a number. */
public enum Clause {
    SHARE,
    MARKUP,
    MARGIN,
    CPM,
    VCPM,
    CPC,
    CPCV,
    CPA,
    REVENUE_SHARE,
    MONTHLY_FEE,
    MONTHLY_MINIMUM,
    MONTHLY_CAP,
    TOTAL_CAP;

    static final Set<Clause> OF_SPEND = EnumSet.range(SHARE, MARGIN);

    /** They say what an event costs. The others apply to a month. */
    static final Set<Clause> PRICES = EnumSet.range(SHARE, REVENUE_SHARE);

    /** The others are amounts of money. */
    boolean isFraction() {
        return OF_SPEND.contains(this) || this == REVENUE_SHARE;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
