package io.bidlake.collector;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import org.eclipse.jetty.http.HttpFields;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeviceTest {
    private static final Proxies PROXIES = new Proxies(List.of("10.0.0.0/8", "2001:db8::1"));

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.1   | 198.51.100.7                      | 192.0.2.1
            10.0.0.1    | 198.51.100.7                      | 198.51.100.7
            10.0.0.1    | 192.0.2.9, 198.51.100.7, 10.0.0.2 | 198.51.100.7
            2001:db8::1 | 2001:db8::7                       | 2001:db8::7
            10.0.0.1    | 198.51.100.7:51234                | 198.51.100.7
            10.0.0.1    | [2001:db8::7]:51234               | 2001:db8::7
            10.0.0.1    | 192.0.2.9, unknown                |
            10.0.0.1    | ''                                | 10.0.0.1
            """)
    void onlyATrustedProxySaysWhoCalledIt(String peer, String forwarded, String address) throws UnknownHostException {
        HttpFields headers = HttpFields.build().add("X-Forwarded-For", forwarded);

        assertThat(Device.of(NoticeKind.named("impression"), headers, InetAddress.getByName(peer), PROXIES)
                        .address())
                .isEqualTo(address);
    }

    @Test
    void aServerNamesTheDeviceButNotOverWhatIsSigned() {
        HttpFields headers = HttpFields.build()
                .add("User-Agent", "stitcher")
                .add("X-Device-User-Agent", "television")
                .add("X-Device-IP", "198.51.100.7")
                .add("Sec-GPC", "1");
        Device device = Device.of(NoticeKind.named("impression"), headers, InetAddress.getLoopbackAddress(), PROXIES);
        ObjectNode message =
                JsonNodeFactory.instance.objectNode().put("ip", "192.0.2.1").put("gpc", 0);
        device.addTo(message);

        assertThat(device.address()).isEqualTo("198.51.100.7");
        assertThat(message).hasToString("{\"ip\":\"192.0.2.1\",\"gpc\":1,\"user_agent\":\"television\"}");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            conversion, Accept,              */*,          ,
            conversion, Accept,              image/webp,   caller, 127.0.0.1
            conversion, Sec-Fetch-Dest,      empty,        caller, 127.0.0.1
            impression, Accept,              */*,          ,       127.0.0.1
            click,      X-Device-IP,         198.51.100.7, caller, 127.0.0.1
            click,      X-Device-User-Agent, person,       caller, 127.0.0.1
            """)
    void aServerIsNotTakenForTheDeviceAndAClickIsAlwaysItsCallers(
            String kind, String header, String value, String agent, String address) {
        HttpFields headers = HttpFields.build().add("User-Agent", "caller").add(header, value);

        assertThat(Device.of(NoticeKind.named(kind), headers, InetAddress.getLoopbackAddress(), PROXIES))
                .isEqualTo(new Device(agent, address, false));
    }

    @Test
    void aProxyIsGivenByItsAddress() {
        assertThatThrownBy(() -> new Proxies(List.of("localhost"))).hasMessageContaining("not an IP address");
        assertThatThrownBy(() -> new Proxies(List.of("10.0.0.0/40"))).hasMessageContaining("The proxy 10.0.0.0/40");
    }
}
