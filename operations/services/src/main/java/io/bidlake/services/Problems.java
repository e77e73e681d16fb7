package io.bidlake.services;

import static java.util.Objects.requireNonNullElse;

import io.bidlake.settings.KafkaErrors;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Puts an exception into words. */
public final class Problems {
    private Problems() {}

    /** The message, and that of the root cause where it adds something. */
    public static String describe(Throwable problem) {
        Throwable shown = problem;
        while ((shown instanceof ExecutionException || shown instanceof CompletionException)
                && shown.getCause() != null) {
            shown = shown.getCause();
        }
        String message = words(shown);
        if (shown instanceof Failure) {
            return message;
        }
        Throwable root = shown;
        while (root.getCause() != null) {
            root = root.getCause();
        }
        Optional<String> plain = explainKafka(shown);
        if (plain.isPresent()) {
            return root.getClass().getName().startsWith("org.apache.kafka.")
                    ? plain.get()
                    : plain.get() + " " + words(root);
        }
        return message.contains(words(root)) ? message : message + ": " + words(root);
    }

    /** For whatever a Kafka client throws, which may not say by itself that it is about Kafka. */
    public static Failure ofKafka(Throwable problem) {
        return new Failure((explainKafka(problem).isPresent() ? "" : "Kafka: ") + describe(problem), problem);
    }

    private static Optional<String> explainKafka(Throwable problem) {
        return KafkaErrors.explain(problem.toString())
                .or(() -> Optional.ofNullable(problem.getCause()).flatMap(Problems::explainKafka));
    }

    private static String words(Throwable problem) {
        if (problem instanceof NoSuchFileException missing) {
            return "There is no file " + missing.getFile();
        } else if (problem instanceof AccessDeniedException denied) {
            return "No permission for " + denied.getFile();
        }
        return requireNonNullElse(problem.getMessage(), problem.getClass().getSimpleName());
    }
}
