package io.bidlake.lake.verify;

import io.bidlake.services.Deployment;
import io.bidlake.services.sql.Sql;
import java.math.BigDecimal;
import java.util.List;

/** How the closed months compare with today's facts. The books work that out, and a verification reports it. */
public record Balances(List<Balance> months, List<String> faults) {
    public static final Balances NONE = new Balances(List.of(), List.of());

    /** Compares them. */
    public interface Check {
        Balances run(Deployment deployment, Sql sql);
    }

    /**
     * What advertisers are charged for a month, and what its facts say, in US dollars.
     *
     * @param expired what was booked for facts that retention has deleted since
     */
    public record Balance(
            String month,
            BigDecimal charged,
            BigDecimal adjusted,
            BigDecimal pending,
            BigDecimal facts,
            BigDecimal expired) {
        public boolean holds() {
            return charged.add(adjusted).add(pending).compareTo(facts.add(expired)) == 0;
        }
    }
}
