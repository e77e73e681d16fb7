package io.bidlake.local.catalog;

import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.iceberg.catalog.Catalog;
import org.apache.iceberg.rest.HTTPRequest;
import org.apache.iceberg.rest.HTTPRequest.HTTPMethod;
import org.apache.iceberg.rest.RESTCatalogAdapter;
import org.apache.iceberg.rest.RESTResponse;
import org.apache.iceberg.rest.RESTUtil;
import org.apache.iceberg.rest.responses.ErrorResponse;
import org.apache.iceberg.rest.responses.LoadTableResponse;
import org.apache.iceberg.rest.responses.LoadTableResponseParser;
import org.jspecify.annotations.Nullable;

/**
 * A sink loads its table four times for each commit, with hundreds of snapshots. Every change comes through this server, so
 * it answers with what it answered the last commit.
 */
class RememberingAdapter extends RESTCatalogAdapter {
    private static final Pattern TABLE = Pattern.compile("v1/namespaces/[^/]+/tables/[^/]+");

    private final Map<String, Answer> answers = new ConcurrentHashMap<>();

    record Answer(@JsonValue @JsonRawValue String json, Map<String, String> headers) implements RESTResponse {
        @Override
        public void validate() {}
    }

    RememberingAdapter(Catalog catalog) {
        super(catalog);
    }

    /** Null says that the client's copy is current. */
    @Override
    @SuppressWarnings("unchecked") // The servlet only writes it out.
    protected <T extends RESTResponse> @Nullable T execute(
            HTTPRequest request, Class<T> type, Consumer<ErrorResponse> errors, Consumer<Map<String, String>> headers) {
        boolean isRead = request.method() == HTTPMethod.GET || request.method() == HTTPMethod.HEAD;
        if (type == LoadTableResponse.class
                && TABLE.matcher(request.path()).matches()
                && request.queryParameters().getOrDefault("snapshots", "all").equals("all")) {
            String table = RESTUtil.decodeString(request.path()).replace('\u001f', '.');
            Answer answer = isRead ? load(table, request, errors) : commit(table, request, errors);
            headers.accept(answer.headers());
            boolean isKnown = isRead
                    && request.headers().entries("If-None-Match").stream()
                            .anyMatch(tag -> tag.value().equals(answer.headers().get("ETag")));
            return isKnown ? null : (T) answer;
        }
        try {
            return super.execute(request, type, errors, headers);
        } finally {
            if (!isRead && !request.path().endsWith("/metrics")) {
                answers.clear();
            }
        }
    }

    /** It does not wait for a commit that is under way. */
    private Answer load(String table, HTTPRequest request, Consumer<ErrorResponse> errors) {
        Answer known = answers.get(table);
        HTTPRequest unconditional =
                buildRequest(HTTPMethod.GET, request.path(), request.queryParameters(), Map.of(), null);
        return known != null ? known : answers.computeIfAbsent(table, unused -> ask(unconditional, errors));
    }

    private Answer commit(String table, HTTPRequest request, Consumer<ErrorResponse> errors) {
        try {
            return answers.compute(table, (unused, before) -> ask(request, errors));
        } catch (RuntimeException mayHaveCommitted) {
            answers.remove(table);
            throw mayHaveCommitted;
        }
    }

    private Answer ask(HTTPRequest request, Consumer<ErrorResponse> errors) {
        Map<String, String> headers = new HashMap<>();
        LoadTableResponse response = super.execute(request, LoadTableResponse.class, errors, headers::putAll);
        return new Answer(LoadTableResponseParser.toJson(response), headers);
    }
}
