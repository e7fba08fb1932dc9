package io.loadctl.protocols.store;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.delivery.SearchHeaders;
import io.loadctl.traffic.targets.HeaderSetting;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Which servers may be asked, whom to trust, and what to show them. Nothing prints it. */
public final class StoreAccess {
  final @Nullable PemFile ca;
  final AllowList allowed;
  final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** What a server's error message must not repeat. */
  final List<String> secrets = new ArrayList<>();

  public StoreAccess(@Nullable PemFile ca, SearchCredentials credentials, AllowList allowed) {
    this.ca = ca;
    this.allowed = allowed;
    if (!credentials.isEmpty()) {
      addSecret("Authorization", credentials.header());
    }
  }

  private void addSecret(String name, String value) {
    headers.put(name, value);
    secrets.add(value.substring(value.lastIndexOf(' ') + 1));
  }

  public static StoreAccess of(SearchSpec spec, ReaderContext context) throws IOException {
    SearchCredentials credentials = SearchCredentials.of(context.environment());
    List<HeaderSetting> settings = SearchHeaders.parse(spec);
    boolean secret = !credentials.isEmpty() || settings.stream().anyMatch(HeaderSetting::isSecret);
    if (secret && !context.mayShowCredentials()) {
      throw new IOException(
          "it shows its search credentials only to servers that --allow-target lists");
    }
    StoreAccess access =
        new StoreAccess(PemFile.of(spec.getCa(), context.files()), credentials, context.allowed());
    for (HeaderSetting setting : settings) {
      if (setting.isSecret()) {
        access.addSecret(setting.name(), setting.value(context.environment()::get));
      } else {
        access.headers.put(setting.name(), setting.text());
      }
    }
    spec.getHeadersList()
        .forEach(header -> HeaderSetting.hiddenValue(header).ifPresent(access.secrets::add));
    return access;
  }
}
