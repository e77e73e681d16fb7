package io.bidlake.generator;

import java.util.HashSet;
import java.util.Set;

/** Users who come so often, one after the other, that each clicks on several advertisers. */
final class Shoppers {
    /** How likely they are to click, and then to buy. */
    static final double EAGERNESS = 0.5;

    private static final int VISITS_EACH = 100;

    private final String run;
    private final Set<String> advertisersOfOrder = new HashSet<>();
    private long visits;
    private long order = 1001;

    Shoppers(String run) {
        this.run = run;
    }

    long nextVisitor() {
        return visits++ / VISITS_EACH;
    }

    /** New to this advertiser, but often one that another has just used. */
    String nextOrderId(String advertiser) {
        if (advertisersOfOrder.contains(advertiser)) {
            advertisersOfOrder.clear();
            order++;
        }
        advertisersOfOrder.add(advertiser);
        return "order-" + order + "-" + run;
    }
}
