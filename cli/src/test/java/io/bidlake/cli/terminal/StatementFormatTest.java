package io.bidlake.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.bidlake.books.Statement;
import io.bidlake.books.charges.Item;
import io.bidlake.books.charges.Line;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.PlainJson;
import io.bidlake.settings.Unbillable;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StatementFormatTest {
    private static Line line(
            String name,
            String campaign,
            Line.Kind kind,
            String month,
            long impressions,
            String amount,
            Map<Unbillable, BigDecimal> unbillable) {
        BigDecimal sum = new BigDecimal(amount);
        return new Line(
                "2030-02",
                PartyType.ADVERTISER,
                name,
                campaign,
                kind,
                month,
                impressions,
                1,
                0,
                sum,
                sum,
                "KWD",
                unbillable,
                Item.MEDIA,
                null,
                null,
                null);
    }

    private static List<Statement> of(String name) {
        return List.of(new Statement(
                YearMonth.of(2030, 2),
                "UTC",
                new Party(PartyType.ADVERTISER, name),
                "KWD",
                List.of(
                        line(
                                name,
                                name,
                                Line.Kind.CHARGE,
                                "2030-02",
                                5,
                                "1200.500",
                                Map.of(Unbillable.BOT, new BigDecimal("0.250"))),
                        line(name, "c", Line.Kind.ADJUSTMENT, "2030-01", -1, "-2.000", Map.of())),
                false));
    }

    @Test
    void inCsvAFormulaIsTextAndANegativeAmountIsANumber() {
        assertThat(StatementFormat.CSV.text(of("=1+1")).lines().skip(1))
                .containsExactly(
                        "2030-02,ADVERTISER,'=1+1,GROSS,,,,,,,1200.750,KWD,,,,,false",
                        "2030-02,ADVERTISER,'=1+1,UNBILLABLE,,,BOT,,,,-0.250,KWD,,,,,false",
                        "2030-02,ADVERTISER,'=1+1,NET,,,,,,,1200.500,KWD,,,,,false",
                        "2030-02,ADVERTISER,'=1+1,CHARGE,'=1+1,2030-02,,5,1,0,1200.500,KWD,MEDIA,1,1200.500,,false",
                        "2030-02,ADVERTISER,'=1+1,ADJUSTMENTS,,,,,,,-2.000,KWD,,,,,false",
                        "2030-02,ADVERTISER,'=1+1,ADJUSTMENT,c,2030-01,,-1,1,0,-2.000,KWD,MEDIA,-1,2.000,,false",
                        "2030-02,ADVERTISER,'=1+1,TOTAL,,,,,,,1198.500,KWD,,,,,false");
    }

    @Test
    void markupAndControlCharactersStayText() throws IOException {
        String name = "<script>\"&\u001b[2J";

        assertThat(StatementFormat.HTML.text(of(name)))
                .doesNotContain("<script")
                .contains("<td>&lt;script&gt;\"&amp;", "<td>1,198.500</td>");
        assertThat(StatementFormat.TABLE.text(of(name)))
                .doesNotContain("\u001b")
                .containsPattern("Total +1198.500\n");
        JsonNode json = PlainJson.MAPPER.readTree(StatementFormat.JSON.text(of(name)));
        assertThat(List.of(
                        json.at("/0/party_id").asText(),
                        json.at("/0/lines/0/campaign_id").asText()))
                .containsOnly(name);
    }
}
