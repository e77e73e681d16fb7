package io.bidlake.e2e;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A random contract for each of the generator's parties, and what they come to by the generator's own totals. */
final class SeededContracts {
    /** In dollars. A price or a limit of 0 is left out. */
    private record Contract(
            int percent, int cpm, int cpc, int vcpm, int cpcv, int fee, int minimum, int monthlyCap, int totalCap) {}

    private final Random random;
    private final Map<String, Contract> contracts = new TreeMap<>();

    SeededContracts(long seed) {
        random = new Random(seed);
    }

    private int some(int most) {
        return random.nextBoolean() ? 0 : 1 + random.nextInt(most);
    }

    /** Adds lines from that date on to a file that has the five oldest columns. */
    String terms(String earlier, String from, JsonNode totals) {
        totals.required("parties")
                .forEachEntry((type, parties) -> parties.fieldNames().forEachRemaining(id -> {
                    boolean isAdvertiser = type.equals("ADVERTISER");
                    int minimum = some(20);
                    int cap = some(60);
                    contracts.put(
                            type + " " + id,
                            new Contract(
                                    1 + random.nextInt(99),
                                    isAdvertiser ? some(90) : 0,
                                    isAdvertiser ? some(3) : 0,
                                    isAdvertiser ? 1 + random.nextInt(90) : 0,
                                    isAdvertiser ? 1 + random.nextInt(2) : 0,
                                    some(50),
                                    minimum,
                                    cap == 0 ? 0 : cap + minimum,
                                    some(150)));
                }));
        StringBuilder csv = new StringBuilder(earlier.replace("\n", ",,,,,,,,,\n")
                .replaceFirst(
                        ",,,,,,,,,", ",markup,cpm,cpc,vcpm,cpcv,monthly_fee,monthly_minimum,monthly_cap,total_cap"));
        contracts.forEach((party, contract) -> csv.append(from + "," + party.replace(' ', ',') + ",USD,")
                .append(party.startsWith("ADVERTISER") ? "," + contract.percent() + "%" : contract.percent() + "%,")
                .append(IntStream.of(
                                contract.cpm(),
                                contract.cpc(),
                                contract.vcpm(),
                                contract.cpcv(),
                                contract.fee(),
                                contract.minimum(),
                                contract.monthlyCap(),
                                contract.totalCap())
                        .mapToObj(number -> number == 0 ? "," : "," + number)
                        .collect(Collectors.joining("", "", "\n"))));
        return csv.toString();
    }

    /** Over all the months, by party. One without a contract owes its spend, or is owed 80% of it. */
    Map<String, Double> owed(List<JsonNode> months, Map<Object, Object> advertisersByCampaign) {
        Set<String> parties = new TreeSet<>(contracts.keySet());
        months.forEach(month -> month.required("parties")
                .forEachEntry((type, ids) -> ids.fieldNames().forEachRemaining(id -> parties.add(type + " " + id))));
        Map<String, Double> owed = new TreeMap<>();
        for (String party : parties) {
            boolean isAdvertiser = party.startsWith("ADVERTISER");
            String id = party.substring(party.indexOf(' ') + 1);
            Contract contract =
                    contracts.getOrDefault(party, new Contract(isAdvertiser ? 0 : 80, 0, 0, 0, 0, 0, 0, 0, 0));
            double sum = 0;
            for (JsonNode month : months) {
                double delivered =
                        month.at("/parties/" + party.replace(' ', '/')).asDouble()
                                * ((isAdvertiser ? 100 : 0) + contract.percent())
                                / 100;
                for (Map.Entry<String, JsonNode> campaign :
                        month.required("campaigns").properties()) {
                    if (id.equals(advertisersByCampaign.get(campaign.getKey()))) {
                        JsonNode views = month.required("tracking").path(campaign.getKey());
                        delivered += views.path("VIEWABLE").asDouble() * contract.vcpm() / 1000
                                + views.path("COMPLETE").asDouble() * contract.cpcv()
                                + billable(campaign.getValue(), "impressions") * contract.cpm() / 1000
                                + billable(campaign.getValue(), "clicks") * contract.cpc();
                    }
                }
                sum += Math.max(
                        contract.minimum(),
                        contract.monthlyCap() == 0 ? delivered : Math.min(delivered, contract.monthlyCap()));
            }
            owed.put(
                    party,
                    (contract.totalCap() == 0 ? sum : Math.min(sum, contract.totalCap()))
                            + months.size() * contract.fee());
        }
        return owed;
    }

    private static double billable(JsonNode campaign, String events) {
        return campaign.required(events).asDouble()
                - campaign.required("unbillable_" + events).asDouble();
    }
}
