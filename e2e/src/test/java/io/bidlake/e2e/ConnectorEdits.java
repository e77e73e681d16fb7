package io.bidlake.e2e;

import io.bidlake.local.Service;
import io.bidlake.services.connect.ConnectApi;
import io.bidlake.services.connect.ConnectorFile;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** Edits connectors through Connect's API, as curl does, so that no command of ours is told. */
record ConnectorEdits(Stack stack) {
    static final String KAFKAS = "org.apache.kafka.connect.transforms.";

    /** The options of a transform, from its type and its own options' names and values in turn. */
    static Map<String, String> transform(String alias, String type, String... options) {
        Map<String, String> all = new LinkedHashMap<>(Map.of("transforms." + alias + ".type", type));
        for (int index = 0; index < options.length; index += 2) {
            all.put("transforms." + alias + "." + options[index], options[index + 1]);
        }
        return all;
    }

    /** The shipped connector with these options too, and their transforms after its own. */
    static Map<String, String> shippedWith(String connector, Map<String, String> more) {
        Map<String, String> options =
                new HashMap<>(ConnectorFile.read(Shell.ROOT.resolve("connectors/" + connector + ".json"))
                        .config());
        options.putAll(more);
        more.keySet().stream()
                .filter(option -> option.matches("transforms\\.\\w+\\.type"))
                .forEach(option ->
                        options.merge("transforms", option.split("\\.")[1], (own, alias) -> own + "," + alias));
        if (more.containsKey("iceberg.tables.dynamic-enabled")) {
            options.remove("iceberg.tables");
        }
        return options;
    }

    /** Stopped meanwhile, so that what is sent afterwards meets the new options. */
    void edit(String connector, Map<String, String> more) {
        stack.with(deployment -> {
            ConnectApi connect = deployment.connect();
            connect.setState(connector, "STOPPED");
            Stack.eventually()
                    .until(() -> stack.get(Service.CONNECT, "/connectors/" + connector + "/status")
                            .path("tasks")
                            .isEmpty());
            connect.put(connector, shippedWith(connector, more));
            connect.setState(connector, "RUNNING");
            Stack.eventually()
                    .until(() -> connect.connectors().get(connector).state().equals("RUNNING"));
            return null;
        });
    }

    void takeBack(String connector) {
        edit(connector, Map.of());
    }
}
