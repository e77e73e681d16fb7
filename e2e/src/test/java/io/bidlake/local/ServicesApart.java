package io.bidlake.local;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.stream.Stream;

/** Starts the local stack's programs with settings of a test's own, as an operator's services would have. */
public record ServicesApart(Path root, Path home, Ports ports, Map<String, String> variables) {
    /** The lines go at the end of the named file of properties, where they win. */
    public void start(Service service, String file, String lines, Path... moreJars) throws IOException {
        Home folders = new Home(home);
        Home.delete(folders.run(service));
        Launch launch = new Launches(Installation.at(root), folders, ports, variables).prepare(service);
        if (!lines.isEmpty()) {
            Files.writeString(folders.run(service).resolve(file), lines, StandardOpenOption.APPEND);
        }
        Launch extended = new Launch(
                launch.javaHome(),
                launch.jvmOptions(),
                Stream.concat(launch.classPath().stream(), Stream.of(moreJars)).toList(),
                launch.mainClass(),
                launch.arguments());
        new ServiceProcess(folders, service).start(extended, variables, ports.of(service));
    }
}
