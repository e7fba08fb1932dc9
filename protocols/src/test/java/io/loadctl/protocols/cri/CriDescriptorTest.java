package io.loadctl.protocols.cri;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.targets.Target;
import java.util.List;
import org.junit.jupiter.api.Test;

class CriDescriptorTest {
  @Test
  void aContainerWritesNoHeaderUnlessAFlagAsksForOne() {
    assertThat(format(ContentSpec.newBuilder())).isEqualTo("raw");
    assertThat(format(ContentSpec.newBuilder().setPreset("json-app"))).isEqualTo("raw");
    assertThat(format(ContentSpec.newBuilder().setTag("app"))).isEqualTo("rfc5424");
  }

  private static String format(ContentSpec.Builder content) {
    return Contents.resolve(content.build(), List.of(Target.parse("cri:/pods")), FileSource.NONE)
        .getFormat();
  }
}
