package io.loadctl.protocols.transport.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.traffic.targets.Target;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpEndpointTest {
  private static final Map<String, String> ENVIRONMENT =
      Map.of(
          "LOADCTL_HTTP_AUTH", "Bearer secret\n",
          "LOADCTL_HTTP_LINES", "Bearer secret\r\nX: y",
          "LOADCTL_TOKEN", "secret");

  @Test
  void theAuthorizationHeaderComesFromTheNamedVariable() throws IOException {
    var headers = endpoint("LOADCTL_HTTP_AUTH").request(Unpooled.EMPTY_BUFFER).headers();

    assertThat(headers.get("Authorization")).isEqualTo("Bearer secret");
    assertThat(headers.get("Host")).isEqualTo("[::1]");
  }

  @ParameterizedTest
  @CsvSource({
    "LOADCTL_TOKEN, begins with LOADCTL_AUTH_ or LOADCTL_HTTP_",
    "LOADCTL_HTTP_UNSET, is not set",
    "LOADCTL_HTTP_LINES, must hold one line"
  })
  void aVariableThatWillNotDoIsRefusedWithoutItsValue(String name, String problem) {
    assertThatThrownBy(() -> endpoint(name))
        .hasMessageContaining(problem)
        .hasMessageNotContaining("secret");
  }

  private static HttpEndpoint endpoint(String variable) throws IOException {
    StreamSpec stream =
        StreamSpec.newBuilder().setWire(WireSpec.newBuilder().setAuthEnv(variable)).build();
    return new HttpEndpoint(
        Target.parse("https://[::1]/logs"), stream, ENVIRONMENT::get, new PlainText());
  }

  private static final class PlainText implements HttpDialect {
    @Override
    public String contentType() {
      return "text/plain";
    }

    @Override
    public Answer judge(HttpReply reply, int records) {
      return Answer.ACCEPTED;
    }
  }
}
