package io.bidlake.cli;

import io.bidlake.provision.connector.Overlay;
import io.bidlake.services.Deployment;
import io.bidlake.services.connect.ConnectorFile;
import io.bidlake.settings.PlainJson;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "render", description = "Prints a connector as apply would deploy it with the profile, ready for curl.")
final class RenderCommand extends DeploymentCommand {
    @Parameters(paramLabel = "CONNECTOR", description = "A connector file.")
    private Path path = Path.of("");

    @Override
    int run(Deployment deployment) throws IOException {
        ConnectorFile connector = new Overlay(deployment.profile()).over(ConnectorFile.read(path));
        System.out.println(PlainJson.MAPPER
                .writerWithDefaultPrettyPrinter()
                .writeValueAsString(PlainJson.MAPPER
                        .createObjectNode()
                        .put("name", connector.name())
                        .putPOJO("config", connector.config())));
        return 0;
    }
}
