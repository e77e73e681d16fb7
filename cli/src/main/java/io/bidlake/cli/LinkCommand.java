package io.bidlake.cli;

import io.bidlake.collector.Links;
import io.bidlake.collector.NoticeKind;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "link", description = "Prints a signed URL of the collector. Add macros after its signature.")
final class LinkCommand extends DeploymentCommand {
    @Parameters(index = "0", paramLabel = "KIND", description = "impression, click, conversion or tracking.")
    private String kind = "";

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "FIELD=VALUE",
            description = "Fields of the raw message, such as impression_id=i1. Do not escape them.")
    private List<String> pairs = new ArrayList<>();

    @Override
    int run(Deployment deployment) {
        Map<String, String> fields = new LinkedHashMap<>();
        for (String pair : pairs) {
            String[] parts = pair.split("=", 2);
            if (parts.length < 2 || fields.put(parts[0], parts[1]) != null) {
                throw new Failure("Give " + parts[0] + " once, as " + parts[0] + "=VALUE.");
            }
        }
        System.out.println(Links.of(deployment.profile()).checked(NoticeKind.named(kind), fields));
        return 0;
    }
}
