package io.bidlake.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import com.sun.net.httpserver.HttpServer;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToIntFunction;

/** An HTTP server and a mail server on loopback, which keep what they get. */
final class Receivers implements AutoCloseable {
    /** An answer that never comes. */
    static final int SILENCE = 0;

    record Post(String path, String id, String body) {
        String campaign() {
            return Json.parse(body).at("/data/campaign_id").asText();
        }
    }

    final List<Post> tried = new CopyOnWriteArrayList<>();
    private final List<Post> taken = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final HttpServer http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    private final int mailPort;
    private GreenMail mail = new GreenMail(new ServerSetup(0, "127.0.0.1", "smtp").dynamicPort());
    private volatile ToIntFunction<Post> answers = post -> 200;

    Receivers() throws IOException {
        http.createContext("/", exchange -> {
            Post post = new Post(
                    exchange.getRequestURI().getPath().substring(1),
                    exchange.getRequestHeaders().getFirst("webhook-id"),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8));
            int status = answers.applyAsInt(post);
            tried.add(post);
            if (status == 200) {
                taken.add(post);
            }
            if (status != SILENCE) {
                exchange.sendResponseHeaders(status, -1);
                exchange.close();
            }
        });
        http.setExecutor(threads);
        http.start();
        mail.start();
        mailPort = mail.getSmtp().getPort();
    }

    void answer(ToIntFunction<Post> statuses) {
        answers = statuses;
    }

    String url(String path) {
        return "http://127.0.0.1:" + http.getAddress().getPort() + "/" + path;
    }

    /** The fields of a receiver at that path, with single quotes. */
    String webhook(String path) {
        return "'webhook':'" + url(path) + "','secret':'${env:WEBHOOK_SECRET}'";
    }

    String smtp() {
        return "'smtp':{'host':'127.0.0.1','port':" + mailPort + ",'security':'none','from':'bidlake@example.com'}";
    }

    List<Post> taken(String path) {
        return taken.stream().filter(post -> post.path().equals(path)).toList();
    }

    List<MimeMessage> mails(String domain) {
        return Arrays.asList(mail.getReceivedMessagesForDomain(domain));
    }

    void stopMail() {
        mail.stop();
    }

    void startMail() {
        mail = new GreenMail(new ServerSetup(mailPort, "127.0.0.1", "smtp"));
        mail.start();
    }

    @Override
    public void close() {
        http.stop(0);
        threads.shutdownNow();
        mail.stop();
    }
}
