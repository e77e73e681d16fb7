package io.bidlake.api.http;

import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.URIUtil;

/**
 * Answers a plain read of {@code live} on the thread that watches the connections, since handing it to another would
 * cost as much as the answer. Every request that might have to wait goes to a thread of its own.
 */
public final class LiveShortcut extends Handler.Wrapper {
    /** A longer id, or a list of advertisers, could make an answer that is compressed, and writing that waits for the client. */
    private static final Pattern PLAIN_READ =
            Pattern.compile("/api/v1/campaigns/([^/?]{1,128})/live(\\?advertiser_id=[^&]{1,128})?");

    private final Predicate<Optional<String>> isQuick;

    /** The test is given the campaign, unless the request names an advertiser. */
    public LiveShortcut(Predicate<Optional<String>> isQuick) {
        super(false);
        this.isQuick = isQuick;
    }

    @Override
    public InvocationType getInvocationType() {
        return InvocationType.NON_BLOCKING;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Matcher read = PLAIN_READ.matcher(request.getHttpURI().getPathQuery());
        if (request.getMethod().equals("GET")
                && read.matches()
                && isQuick.test(
                        read.group(2) == null ? Optional.of(URIUtil.decodePath(read.group(1))) : Optional.empty())) {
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
