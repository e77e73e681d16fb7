package io.bidlake.cli;

import static java.util.Objects.requireNonNull;

import io.bidlake.books.Invoices;
import io.bidlake.books.invoices.InvoiceContent;
import io.bidlake.books.invoices.InvoiceFormat;
import io.bidlake.books.invoices.XeroAccounts;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "invoice",
        description = "Writes a closed month's invoices, credit notes and remittance advices, for one party or all.")
final class InvoiceCommand extends DeploymentCommand {
    @Parameters(paramLabel = "MONTH", description = "Such as 2030-01.")
    private @Nullable YearMonth month;

    @Mixin
    private PartyOptions whose = new PartyOptions();

    @Option(names = "--format", paramLabel = "FORMAT", description = "pdf, html, ubl or xero. Default: pdf.")
    private InvoiceFormat format = InvoiceFormat.PDF;

    @Option(names = "--output", paramLabel = "DIR", description = "The folder to write to. Default: the current one.")
    private Path output = Path.of("");

    @Option(
            names = "--account-code",
            paramLabel = "CODE",
            description = "Xero's account for sales. Default: ${DEFAULT-VALUE}.")
    private String accountCode = XeroAccounts.USUAL.sales().code();

    @Option(
            names = "--tax-type",
            paramLabel = "[RATE=]NAME",
            description =
                    "Xero's name for the tax on sales. Repeat it for several rates, as in '0%%=No VAT'. Default: Tax on Sales, or Tax Exempt at 0%%.")
    private List<String> taxTypes = new ArrayList<>();

    @Option(
            names = "--bill-account-code",
            paramLabel = "CODE",
            description = "Xero's account for publishers' bills. Default: ${DEFAULT-VALUE}.")
    private String billAccountCode = XeroAccounts.USUAL.bills().code();

    @Option(
            names = "--bill-tax-type",
            paramLabel = "[RATE=]NAME",
            description = "As --tax-type, for publishers' bills. Default: Tax on Purchases, or Tax Exempt at 0%%.")
    private List<String> billTaxTypes = new ArrayList<>();

    @Override
    int run(Deployment deployment) throws IOException {
        return write(Invoices.of(deployment, requireNonNull(month), whose.party()));
    }

    /** An invoice that the format cannot hold is named, and the others are still written. */
    int write(List<InvoiceContent> contents) throws IOException {
        XeroAccounts accounts = new XeroAccounts(
                new XeroAccounts.Account(accountCode, taxTypes),
                new XeroAccounts.Account(billAccountCode, billTaxTypes));
        try {
            Files.createDirectories(output.toAbsolutePath());
        } catch (FileAlreadyExistsException e) {
            throw new Failure("--output takes a folder, but " + e.getFile() + " is a file.", e);
        }
        int status = 0;
        for (InvoiceFormat.Document document : format.documents(contents, accounts)) {
            try {
                System.out.println(Files.write(
                        output.resolve(document.fileName()), document.bytes().get()));
            } catch (Failure refusal) {
                System.err.println(refusal.getMessage());
                status = 1;
            }
        }
        return status;
    }
}
