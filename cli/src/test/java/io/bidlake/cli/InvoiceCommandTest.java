package io.bidlake.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.bidlake.books.invoices.Invoice;
import io.bidlake.books.invoices.InvoiceContent;
import io.bidlake.settings.terms.PartyDetails;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InvoiceCommandTest {
    @Test
    void anInvoiceThatCannotBeShownFailsTheCommandButNotTheOthers(@TempDir Path folder) throws IOException {
        PartyDetails details = PartyDetails.parse("""
                party_type,party_id,name,country
                ISSUER,,Example Media,DE
                ADVERTISER,a,삼성,KR
                ADVERTISER,../b,Example Books,DE
                """);
        List<InvoiceContent> contents = details.parties().keySet().stream()
                .map(party -> Invoice.of(
                        party.id().length(),
                        "2030-03",
                        party,
                        BigDecimal.TEN,
                        "EUR",
                        details,
                        LocalDate.of(2030, 4, 3)))
                .map(invoice -> new InvoiceContent(invoice, List.of(), List.of()))
                .toList();
        Path output = folder.resolve("new/march");

        assertThat(writingTo(output).write(contents)).isEqualTo(1);
        assertThat(output.toFile().list()).containsExactly("invoice-4-b.pdf");
        assertThatThrownBy(() -> writingTo(output.resolve("invoice-4-b.pdf")).write(contents))
                .hasMessageContaining("--output takes a folder");
    }

    private static InvoiceCommand writingTo(Path output) {
        InvoiceCommand command = new InvoiceCommand();
        Bidlake.commandLine(command).parseArgs("2030-03", "--output", output.toString());
        return command;
    }
}
