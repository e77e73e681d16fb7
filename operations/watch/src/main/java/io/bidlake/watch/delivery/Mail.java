package io.bidlake.watch.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.activation.DataHandler;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.util.ByteArrayDataSource;
import org.jspecify.annotations.Nullable;

/** A mail in plain text. Its id is the same at every try. */
public record Mail(
        String id, String subject, String text, @Nullable Csv attachment) {
    private static final int LONGEST_SUBJECT = 200;

    /** A file. */
    public record Csv(String name, byte[] content) {}

    MimeMessage toMime(Session session, InternetAddress from, InternetAddress to) throws MessagingException {
        MimeMessage mime = new MimeMessage(session) {
            @Override
            protected void updateMessageID() throws MessagingException {
                setHeader("Message-ID", "<" + id + from.getAddress().replaceFirst(".*@", "@") + ">");
            }
        };
        mime.setFrom(from);
        mime.setRecipient(Message.RecipientType.TO, to);
        // A reader would decode what follows "=?", line breaks included.
        mime.setSubject(PlainText.clipped(PlainText.line(subject).replace("=?", "= ?"), LONGEST_SUBJECT), UTF_8.name());
        mime.setHeader("Auto-Submitted", "auto-generated");
        if (attachment == null) {
            mime.setText(text, UTF_8.name());
        } else {
            MimeBodyPart words = new MimeBodyPart();
            words.setText(text, UTF_8.name());
            MimeBodyPart file = new MimeBodyPart();
            file.setDataHandler(
                    new DataHandler(new ByteArrayDataSource(attachment.content(), "text/csv; charset=utf-8")));
            file.setFileName(attachment.name());
            // As text, its line breaks could be changed on the way.
            file.setHeader("Content-Transfer-Encoding", "base64");
            mime.setContent(new MimeMultipart(words, file));
        }
        mime.saveChanges();
        return mime;
    }
}
