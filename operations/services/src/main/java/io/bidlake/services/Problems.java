package io.bidlake.services;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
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
        return message.contains(words(root)) ? message : message + ": " + words(root);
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
