package io.bidlake.connect;

import io.bidlake.connect.fields.Condition;
import io.bidlake.connect.fields.Mask;
import io.bidlake.connect.fields.Options;
import io.bidlake.connect.fields.Selection;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigDef.Importance;
import org.apache.kafka.common.config.ConfigDef.Type;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.jspecify.annotations.Nullable;

/** Keeps a URL's scheme, host and path, and chosen parameters. What is not text becomes null. */
public abstract class StripUrl<R extends ConnectRecord<R>> extends SidedTransform<R> {
    private static final String KEEP = "keep.parameters";
    private static final String KEEP_UNLESS = "keep.unless";

    StripUrl(Side side) {
        super(side);
    }

    @Override
    public ConfigDef config() {
        return Selection.options()
                .define(
                        KEEP,
                        Type.LIST,
                        "",
                        Importance.HIGH,
                        "The query's parameters to keep, in any letter case. A `*` at the end stands for any ending, as in `utm_*`.")
                .define(
                        KEEP_UNLESS,
                        Type.STRING,
                        null,
                        Options.parsedBy(text -> Condition.parse((String) text)),
                        Importance.MEDIUM,
                        "A condition under which no parameter is kept.");
    }

    @Override
    Step<R> configure(AbstractConfig options) {
        Step<R> keeping = masking(
                options,
                new Strip(options.getList(KEEP).stream()
                        .map(name -> name.toLowerCase(Locale.ROOT))
                        .toList()));
        if (options.getString(KEEP_UNLESS) == null) {
            return keeping;
        }
        Condition condition = Condition.parse(options.getString(KEEP_UNLESS));
        Step<R> bare = masking(options, new Strip(List.of()));
        return (record, schema, value) ->
                (condition.holds(schema, value) ? bare : keeping).apply(record, schema, value);
    }

    /** java.net.URI refuses the spaces and braces of real ad URLs. */
    private record Strip(List<String> kept) implements Mask {
        private static final Pattern CREDENTIALS = Pattern.compile("^([a-zA-Z][\\w+.-]*+://|//)?+[^/?#]*@");
        /** Trackers also put parameters in the path, or a whole URL with its query encoded. */
        private static final Pattern END_OF_PATH =
                Pattern.compile("(?i)[?#;&]|/[^/?#;&]*(?:[=@]|%(?:25)*+(?:3[FD]|40))");

        @Override
        public @Nullable Object apply(Object value) {
            if (!(value instanceof String text)) {
                return null;
            }
            String url = CREDENTIALS.matcher(text.strip()).replaceFirst("$1");
            Matcher end = END_OF_PATH.matcher(url);
            String base = end.find() ? url.substring(0, end.start()) : url;
            String beforeFragment = url.split("#", 2)[0];
            String query = Arrays.stream(beforeFragment
                            .substring(beforeFragment.indexOf('?') + 1)
                            .split("[&;?]", -1))
                    .filter(parameter -> beforeFragment.contains("?") && isKept(parameter))
                    .collect(Collectors.joining("&"));
            return base.matches("(?is).*(?:=|%3[FD]|%40).*") ? null : query.isEmpty() ? base : base + "?" + query;
        }

        /** Mail tools put the recipient's address in campaign parameters, and redirects the rest of the query. */
        private boolean isKept(String parameter) {
            String name = parameter.split("=", 2)[0].toLowerCase(Locale.ROOT);
            return !parameter.matches("(?is).*(?:@|%(?:25)*+(?:40|3D)).*|[^=]*=[^=]*=.*")
                    && kept.stream()
                            .anyMatch(wanted -> wanted.endsWith("*")
                                    ? name.startsWith(wanted.substring(0, wanted.length() - 1))
                                    : name.equals(wanted));
        }

        @Override
        public boolean givesText() {
            return true;
        }
    }

    /** Strips URLs in the record's key. */
    public static final class Key<R extends ConnectRecord<R>> extends StripUrl<R> {
        public Key() {
            super(Side.KEY);
        }
    }

    /** Strips URLs in the record's value. */
    public static final class Value<R extends ConnectRecord<R>> extends StripUrl<R> {
        public Value() {
            super(Side.VALUE);
        }
    }
}
