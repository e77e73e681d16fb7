package io.bidlake.cli;

import io.bidlake.cli.send.JsonSplitter;
import io.bidlake.cli.services.Deployment;
import io.bidlake.local.StackException;
import io.bidlake.schemas.RawHeaders;
import io.bidlake.schemas.RawTopic;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.header.internals.RecordHeader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "send", description = "Sends your own events from JSON or JSON Lines files.")
final class SendCommand extends DeploymentCommand {
    @Parameters(index = "0", paramLabel = "TOPIC", description = "bid-requests, bid-responses, impressions or clicks.")
    private String topic = "";

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "FILE", description = "The files.")
    private List<Path> files = new ArrayList<>();

    @Override
    int run(Deployment deployment) throws IOException {
        if (RawTopic.named(topic).isEmpty()) {
            throw new StackException("The topic must be one of " + RawTopic.names() + ".");
        }
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        try (KafkaProducer<byte[], byte[]> producer = deployment.newProducer(Map.of())) {
            for (Path file : files) {
                try (Reader json = Files.newBufferedReader(file)) {
                    JsonSplitter.split(
                            json,
                            entry -> sent.add(producer.send(new ProducerRecord<>(
                                    topic,
                                    null,
                                    (byte[]) null,
                                    entry.payload(),
                                    List.of(new RecordHeader(RawHeaders.BACKFILL, new byte[0]))))));
                }
            }
        }
        System.out.println("Sent " + sent.size() + " messages.");
        return 0;
    }
}
