package io.loadctl.runtime.http;

import java.net.InetAddress;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A request that a {@link SmallHttpServer} has read. Its path and query are not decoded.
 *
 * @param headers the first value of each, by its name in any letter case
 * @param body null if it is larger than {@link SmallHttpServer#MAX_BODY_BYTES}
 */
@SuppressWarnings("ArrayRecordComponent") // Calls are never compared.
public record HttpCall(
    String method,
    String path,
    String query,
    Map<String, String> headers,
    byte @Nullable [] body,
    InetAddress caller,
    boolean encrypted) {
  public HttpCall {
    Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    headers.forEach(anyCase::putIfAbsent);
    headers = Collections.unmodifiableMap(anyCase);
  }
}
