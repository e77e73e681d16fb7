package io.bidlake.books.invoices;

import io.bidlake.services.Failure;
import java.math.BigDecimal;
import java.util.List;

/** Where Xero books the lines of advertisers' invoices, and those of publishers' bills. */
public record XeroAccounts(Account sales, Account bills) {
    /** Sales, and Cost of Goods Sold, in the chart of accounts that Xero starts with. */
    public static final XeroAccounts USUAL =
            new XeroAccounts(new Account("200", List.of()), new Account("310", List.of()));

    /**
     * An account, and the names of tax rates, as Xero has them.
     *
     * @param taxTypes each is for one rate, such as {@code 0%=No VAT}, or is only a name, for all other rates
     */
    public record Account(String code, List<String> taxTypes) {
        public Account {
            for (String type : taxTypes) {
                if (!type.matches("((0|[1-9]\\d?)(\\.\\d*[1-9])?%=)?[^=]+")) {
                    throw new Failure("A tax type is its name in Xero, or a rate and a name such as 7.5%=Reduced, not "
                            + type + ".");
                }
            }
        }

        String taxType(BigDecimal rate, String usual) {
            String prefix = Wording.percent(rate) + "%=";
            return taxTypes.stream()
                    .filter(type -> type.startsWith(prefix))
                    .map(type -> type.substring(prefix.length()))
                    .findFirst()
                    .or(() -> taxTypes.stream()
                            .filter(type -> !type.contains("="))
                            .findFirst())
                    .orElse(rate.signum() == 0 ? "Tax Exempt" : usual);
        }
    }
}
