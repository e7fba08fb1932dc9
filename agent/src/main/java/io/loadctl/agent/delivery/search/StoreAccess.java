package io.loadctl.agent.delivery.search;

import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.proto.v1.SearchSpec;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which servers may be asked, whom to trust, and what to show them. Nothing prints it. */
final class StoreAccess {
  final @Nullable PemFile ca;
  final AllowList allowed;
  final List<Map.Entry<String, String>> headers;

  StoreAccess(@Nullable PemFile ca, Credentials credentials, AllowList allowed) {
    this.ca = ca;
    this.allowed = allowed;
    this.headers =
        credentials.isEmpty()
            ? List.of()
            : List.of(Map.entry("Authorization", credentials.header()));
  }

  static StoreAccess of(SearchSpec spec, SiteContext context) throws IOException {
    return of(spec, Credentials.of(context.environment()), context);
  }

  static StoreAccess of(SearchSpec spec, Credentials credentials, SiteContext context)
      throws IOException {
    if (!credentials.isEmpty() && !context.mayShowCredentials()) {
      throw new IOException(
          "it shows its search credentials only to servers that --allow-target lists");
    }
    return new StoreAccess(
        PemFile.of(spec.getCa(), context.files()), credentials, context.allowed());
  }
}
