package io.bidlake.books;

import static org.assertj.core.api.Assertions.assertThat;

import io.bidlake.books.charges.Entry;
import io.bidlake.books.charges.Line;
import io.bidlake.books.invoices.Invoice;
import io.bidlake.settings.Party;
import io.bidlake.settings.PartyType;
import io.bidlake.settings.TextFiles;
import io.bidlake.settings.terms.PartyDetails;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RowsTest {
    private static Map<String, Object> row(String cells) {
        return Stream.of(cells.split(" "))
                .map(cell -> cell.split("=", -1))
                .collect(Collectors.toMap(cell -> cell[0], cell -> cell[1]));
    }

    @Test
    void aLineOfAnEarlierReleaseIsTheOneThatItsEntriesMake() {
        String both =
                "period=2030-02 for_period=2030-01 party_type=PUBLISHER party_id=p currency=USD amount_usd=-2.505 ";
        Map<String, Object> line =
                new HashMap<>(row(both + "kind=ADJUSTMENT impressions=-1 clicks=0 conversions=0 amount=-2.5100"));
        line.put("unbillable", Map.of());
        Entry entry =
                Rows.as(Entry.class, row(both + "table_name=db.impressions day=2030-01-10 events=-1 amount=-2.505"));

        assertThat(Line.of(Rows.partyOf(line), List.of(entry))).containsExactly(Rows.as(Line.class, line));
    }

    @Test
    void anInvoiceIsReadAsItWasWritten() {
        PartyDetails details = PartyDetails.parse(TextFiles.read(Path.of("../../config/example-parties.csv")));
        Invoice invoice = Invoice.of(
                7,
                "2030-01",
                new Party(PartyType.ADVERTISER, "books"),
                new BigDecimal("-10"),
                "EUR",
                details,
                LocalDate.of(2030, 2, 3));
        Map<String, Object> row = new HashMap<>();
        Rows.of(invoice).forEach((column, value) -> row.put((String) column, value));

        assertThat(row)
                .containsEntry("issuer_name", "Example Media GmbH")
                .containsEntry("due_on", "2030-02-17")
                .containsEntry("kind", "CREDIT_NOTE")
                .containsEntry("total", new BigDecimal("-11.90"));
        assertThat(Rows.as(Invoice.class, row)).isEqualTo(invoice);
    }
}
