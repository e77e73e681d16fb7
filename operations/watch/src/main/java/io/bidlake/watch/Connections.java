package io.bidlake.watch;

import io.bidlake.schemas.Dataset;
import io.bidlake.schemas.registry.RegistryClient;
import io.bidlake.schemas.registry.RegistryException;
import io.bidlake.services.Deployment;
import io.bidlake.services.Failure;
import io.bidlake.services.FlinkApi;
import io.bidlake.services.Problems;
import io.bidlake.services.Topics;
import io.bidlake.services.sql.Query;
import io.bidlake.services.sql.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.iceberg.HasTableOperations;
import org.apache.iceberg.Table;
import org.apache.iceberg.catalog.SupportsNamespaces;
import org.apache.iceberg.catalog.TableIdentifier;

/** Asks each service one harmless question, with the deployment's own credentials. */
public record Connections(Deployment deployment) {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** How a try went. */
    public enum Result {
        OK,
        SKIPPED,
        FAILED
    }

    public record Outcome(String service, Result result, String detail) {}

    /** An empty answer means that the deployment has no such service, or no table in its store. */
    private interface Question extends Callable<Optional<String>> {}

    public List<Outcome> tryAll() {
        Map<String, Question> questions = new LinkedHashMap<>();
        questions.put("kafka", this::kafka);
        questions.put("registry", this::registry);
        questions.put("catalog", this::catalog);
        questions.put("store", this::store);
        questions.put("connect", this::connect);
        questions.put("job", this::job);
        questions.put("trino", this::trino);
        return questions.entrySet().stream()
                .map(question -> ask(question.getKey(), question.getValue()))
                .toList();
    }

    /** On a thread of its own, because some clients retry for minutes. */
    private static Outcome ask(String service, Question question) {
        ExecutorService thread = Executors.newSingleThreadExecutor();
        try {
            return thread.submit(question)
                    .get(PATIENCE.toSeconds(), TimeUnit.SECONDS)
                    .map(detail -> new Outcome(service, Result.OK, detail))
                    .orElse(new Outcome(service, Result.SKIPPED, "nothing to try yet"));
        } catch (ExecutionException e) {
            return new Outcome(service, Result.FAILED, Problems.describe(e));
        } catch (TimeoutException e) {
            return new Outcome(service, Result.FAILED, "No answer in " + PATIENCE.toSeconds() + " s.");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Failure("Interrupted.", e);
        } finally {
            thread.shutdownNow();
        }
    }

    private Optional<String> kafka() {
        return Optional.of(Topics.join(deployment.admin().listTopics().names()).size() + " topics");
    }

    /** Also asks what a connector does at its first record. Before apply, it asks about an id that no schema has. */
    private Optional<String> registry() {
        RegistryClient registry = deployment.registry();
        int subjects = registry.subjects().size();
        Optional<Integer> id = registry.find(Dataset.BID_REQUESTS.subject(), Dataset.BID_REQUESTS.schema());
        id.ifPresent(registry::schema);
        try {
            registry.subjects(id.orElse(0));
        } catch (RegistryException e) {
            if (id.isPresent() || e.kind() != RegistryException.Kind.NOT_FOUND) {
                throw new Failure(e.getMessage() + ". The connectors need that for verify.subject.", e);
            }
        }
        return Optional.of(subjects + " subjects");
    }

    private Optional<String> catalog() {
        return Optional.of(
                ((SupportsNamespaces) deployment.catalog()).listNamespaces().size() + " namespaces");
    }

    /** Through a table, since it is the catalog that says where the store is, and may lend its credentials. */
    private Optional<String> store() throws IOException {
        TableIdentifier name = TableIdentifier.parse(Dataset.BID_REQUESTS.table());
        if (!deployment.catalog().tableExists(name)) {
            return Optional.empty();
        }
        Table table = deployment.catalog().loadTable(name);
        String metadata = ((HasTableOperations) table).operations().current().metadataFileLocation();
        try (InputStream file = table.io().newInputFile(metadata).newStream()) {
            return Optional.of("read " + file.readAllBytes().length + " bytes under " + table.location());
        }
    }

    private Optional<String> connect() {
        List<String> installed = deployment.connect().plugins();
        for (String plugin :
                List.of("org.apache.iceberg.connect.IcebergSinkConnector", "io.bidlake.connect.avro.AvroConverter")) {
            if (!installed.contains(plugin)) {
                throw new Failure("The workers lack " + plugin + "; unpack both plugins into their plugin.path.");
            }
        }
        return Optional.of("has both plugins");
    }

    private Optional<String> job() {
        return deployment
                .flink()
                .map(flink -> deployment.jobName() + " is "
                        + flink.job(deployment.jobName())
                                .map(FlinkApi.Job::state)
                                .orElse("not on the cluster yet"));
    }

    private Optional<String> trino() {
        if (!deployment.hasTrino()) {
            return Optional.empty();
        }
        try (Sql sql = new Sql(deployment)) {
            sql.avoidDeltaEncoding();
            return Optional.of(
                    sql.number(Query.of("SELECT count(*) FROM information_schema.tables WHERE table_schema = 'db'"))
                            + " tables and views in db");
        }
    }
}
