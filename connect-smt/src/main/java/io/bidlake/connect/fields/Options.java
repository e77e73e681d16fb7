package io.bidlake.connect.fields;

import java.util.function.Consumer;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;

/** Validators for options, so that the worker refuses a bad one when the connector is deployed. */
public final class Options {
    private Options() {}

    /** Accepts what the parser does. It is not given nulls. */
    public static ConfigDef.Validator parsedBy(Consumer<Object> parser) {
        return (name, value) -> {
            try {
                if (value != null) {
                    parser.accept(value);
                }
            } catch (ConfigException | IllegalArgumentException e) {
                throw new ConfigException("Invalid " + name + ": " + e.getMessage());
            }
        };
    }
}
