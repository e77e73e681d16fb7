package io.bidlake.books;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.iceberg.PartitionSpec;
import org.apache.iceberg.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.TableProperties;
import org.apache.iceberg.UpdateSchema;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.catalog.TableIdentifier;
import org.apache.iceberg.exceptions.AlreadyExistsException;
import org.apache.iceberg.types.Type;
import org.apache.iceberg.types.Types;

/** The tables of the books. Users have them stored, so a column can only be added, at the end. */
public enum BookTable {
    /** A month is closed once it has a row here. */
    CLOSINGS("closings", """
            period string
            time_zone string
            period_start timestamptz
            period_end timestamptz
            books_start timestamptz  Events before this are never billed.
            closed_at timestamptz
            accepted string
            closing_id string"""),
    /** What each closing booked, not rounded, and by day in UTC, which is what retention deletes by. */
    LEDGER("statement_ledger", """
            closing_id string
            period string
            for_period string
            table_name string
            day date
            party_type string
            party_id string
            campaign_id string
            currency string
            unbillable_reason string
            events long
            amount_usd decimal(32,12)
            amount decimal(32,12)
            terms_date date
            item string
            quantity decimal(32,12)
            unit_price decimal(28,9)
            note string"""),
    LINES("statement_lines", BookTable.LINE),
    DRAFT_LINES("draft_lines", BookTable.LINE),
    MANUAL_LINES("manual_lines", """
            number long
            entered_at timestamptz
            after_period string  The last month that was closed then. The line belongs to the next.
            party_type string
            party_id string
            amount decimal(24,4)
            currency string
            note string
            withdrawn_at timestamptz"""),
    INVOICES("invoices", """
            number long
            period string
            party_type string
            party_id string
            kind string  INVOICE, CREDIT_NOTE or REMITTANCE_ADVICE.
            issued_on date
            due_on date
            net decimal(24,4)
            tax_rate decimal(7,6)
            tax decimal(24,4)
            total decimal(24,4)
            currency string
            name string
            street string
            city string
            postcode string
            country string
            tax_id string
            issuer_name string
            issuer_street string
            issuer_city string
            issuer_postcode string
            issuer_country string
            issuer_tax_id string
            tax_note string
            payment_details string"""),
    CAPS("caps", """
            period string
            party_type string
            party_id string
            campaign_id string  Null for a cap on all of the party's campaigns.
            clause string  MONTHLY_CAP or TOTAL_CAP.
            currency string
            cap decimal(24,4)
            used decimal(24,4)"""),
    MARGINS("margins", """
            period string
            advertiser_id string
            campaign_id string
            publisher_id string
            charges_usd decimal(32,12)  What the advertiser owes.
            spend_usd decimal(32,12)  What the billable media cost.
            payouts_usd decimal(32,12)  What the publisher is owed.
            margin_usd decimal(32,12)  Charges less payouts, and less spend that has no publisher.
            as_of timestamptz""");

    private static final String LINE = """
            period string  The month whose statement has this line.
            party_type string  ADVERTISER, who owes the amount, or PUBLISHER, who is owed it.
            party_id string
            campaign_id string  Null for a publisher, unless the campaign has terms of its own.
            kind string  CHARGE, or ADJUSTMENT of an earlier month.
            for_period string  The month in which the events happened.
            impressions long
            clicks long
            conversions long
            amount_usd decimal(32,12)  The amount in US dollars, not rounded.
            amount decimal(24,4)  What is billable, rounded to the minor unit of the currency.
            currency string
            unbillable decimal(24,4)[]  What the amount leaves out, by reason, in the same currency.
            item string  What the line is for. Null in months that were closed before there were terms, and then MEDIA.
            quantity decimal(24,6)
            unit_price decimal(28,9)
            note string  Of a MANUAL line.""";

    @SuppressWarnings("ImmutableEnumChecker")
    private final TableIdentifier name;

    private final String columns;

    /** Each line has a column's name, its type and perhaps its comment. A type that ends in [] is a map from text. */
    BookTable(String name, String columns) {
        this.name = TableIdentifier.of("db", name);
        this.columns = columns;
    }

    private Schema schema() {
        List<Types.NestedField> fields = new ArrayList<>();
        columns.lines().map(line -> line.split(" +", 3)).forEach(parts -> {
            int id = 3 * fields.size() + 1;
            Type type = Types.fromPrimitiveString(parts[1].replace("[]", ""));
            fields.add(Types.NestedField.optional(
                    id,
                    parts[0],
                    parts[1].endsWith("[]")
                            ? Types.MapType.ofOptional(id + 1, id + 2, Types.StringType.get(), type)
                            : type,
                    parts.length > 2 ? parts[2] : null));
        });
        return new Schema(fields);
    }

    boolean exists(Catalog catalog) {
        return catalog.tableExists(name);
    }

    /** Creates it if need be. Those that are rewritten month by month are partitioned by month. */
    Table load(Catalog catalog) {
        try {
            return exists(catalog)
                    ? catalog.loadTable(name)
                    : catalog.createTable(
                            name,
                            schema(),
                            this == DRAFT_LINES || this == MARGINS
                                    ? PartitionSpec.builderFor(schema())
                                            .identity("period")
                                            .build()
                                    : PartitionSpec.unpartitioned(),
                            Map.of(TableProperties.METADATA_DELETE_AFTER_COMMIT_ENABLED, "true"));
        } catch (AlreadyExistsException e) {
            return catalog.loadTable(name);
        }
    }

    /** Adds the columns that the tables of an earlier release lack. */
    public static void upgrade(Catalog catalog) {
        for (BookTable each : List.of(LEDGER, LINES)) {
            if (each.exists(catalog)) {
                Table table = each.load(catalog);
                List<Types.NestedField> missing = each.schema().columns().stream()
                        .filter(column -> table.schema().findField(column.name()) == null)
                        .toList();
                if (!missing.isEmpty()) {
                    UpdateSchema update = table.updateSchema();
                    missing.forEach(column -> update.addColumn(column.name(), column.type(), column.doc()));
                    update.commit();
                }
            }
        }
    }
}
