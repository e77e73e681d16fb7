package io.bidlake.lake.settle;

import io.bidlake.schemas.Dataset;
import io.bidlake.services.Deployment;
import io.bidlake.services.sql.Query;
import java.util.List;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.TableIdentifier;

/** The columns that a row loses once it is restricted. */
public final class PersonalColumns {
    private PersonalColumns() {}

    /** Those that lose only their query. */
    public static List<String> urls(Table table) {
        return table.schema().findField("click_url") == null ? List.of() : List.of("click_url");
    }

    public static Query bare(Query url) {
        return Query.of("regexp_replace(:url, '(?s)(?<=//)[^/?#]*@|[?#;].*')").with("url", url);
    }

    /** Those of the table that any version of its schema tags, or that its connector redacts under some condition. */
    static List<String> of(Deployment deployment, Dataset dataset, String stored) {
        Stream<String> tagged = Stream.concat(
                        Stream.of(dataset.schema()), deployment.registry().versions(dataset.subject()).stream())
                .flatMap(version -> version.getFields().stream())
                .filter(column -> column.getObjectProp("pii") != null)
                .map(Schema.Field::name);
        Stream<String> redacted = deployment.connect().sinks().stream()
                .filter(connector ->
                        connector.mayFill(stored) || connector.get("name").equals(dataset.connector()))
                .flatMap(connector -> connector.transforms().stream())
                .filter(transform -> transform.get("type").startsWith("io.bidlake.connect.Redact")
                        && transform.get("when").matches("(?s).*is_(coppa|lmt|gdpr).*"))
                .flatMap(transform -> transform.list("fields").stream());
        Table table = deployment.catalog().loadTable(TableIdentifier.parse(stored));
        return Stream.concat(tagged, redacted)
                .distinct()
                .filter(name -> table.schema().asStruct().field(name) != null)
                .toList();
    }
}
