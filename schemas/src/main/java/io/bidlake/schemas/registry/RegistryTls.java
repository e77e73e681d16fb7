package io.bidlake.schemas.registry;

import static io.bidlake.schemas.registry.RegistrySettings.SSL;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** Turns the {@code schema.registry.ssl.*} settings into a TLS context. */
final class RegistryTls {
    private RegistryTls() {}

    static SSLContext context(RegistrySettings settings) {
        try {
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store(settings, "truststore"));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            char[] keyPassword = password(settings, "key");
            keys.init(store(settings, "keystore"), keyPassword == null ? password(settings, "keystore") : keyPassword);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new ConfigException("Cannot load the " + SSL + "* stores: " + e);
        }
    }

    private static @Nullable KeyStore store(RegistrySettings settings, String name)
            throws GeneralSecurityException, IOException {
        String location = settings.getString(SSL + name + ".location");
        if (location == null || location.isEmpty()) {
            return null;
        }
        String type = settings.getString(SSL + name + ".type");
        try (InputStream file = Files.newInputStream(Path.of(location))) {
            if (type.equals("PEM") && name.equals("truststore")) {
                return certificates(file);
            }
            KeyStore store = KeyStore.getInstance(type);
            store.load(file, password(settings, name));
            return store;
        }
    }

    private static KeyStore certificates(InputStream pem) throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        for (Certificate certificate : CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
            store.setCertificateEntry("certificate-" + store.size(), certificate);
        }
        return store;
    }

    private static char @Nullable [] password(RegistrySettings settings, String name) {
        Password password = settings.getPassword(SSL + name + ".password");
        return password == null ? null : password.value().toCharArray();
    }
}
