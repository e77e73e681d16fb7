package io.bidlake.api.http;

import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Answers a plain read of {@code live} on the thread that watches the connections, since handing it to another would
 * cost as much as the answer. Every request that might have to wait goes to a thread of its own.
 */
public final class LiveShortcut extends Handler.Wrapper {
    /** A longer id could make an answer that is compressed, and writing that waits for the client. */
    private static final Pattern PLAIN_READ = Pattern.compile("/api/v1/campaigns/[^/?]{1,128}/live");

    private final BooleanSupplier isInMemory;

    public LiveShortcut(BooleanSupplier isInMemory) {
        super(false);
        this.isInMemory = isInMemory;
    }

    @Override
    public InvocationType getInvocationType() {
        return InvocationType.NON_BLOCKING;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        if (request.getMethod().equals("GET")
                && PLAIN_READ.matcher(request.getHttpURI().getPathQuery()).matches()
                && isInMemory.getAsBoolean()) {
            answer(request, response, callback);
        } else {
            getServer().getThreadPool().execute(() -> answer(request, response, callback));
        }
        return true;
    }

    private void answer(Request request, Response response, Callback callback) {
        try {
            if (!super.handle(request, response, callback)) {
                Response.writeError(request, response, callback, 404);
            }
        } catch (Exception e) {
            callback.failed(e);
        }
    }
}
