package io.loadctl.traffic.targets;

import io.loadctl.traffic.targets.Protocol.Trait;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is constant about a protocol.
 *
 * @param name as help and errors call it
 * @param ports the default port of each scheme, in the order in which help names the schemes
 * @param defaultPath the path of a URL that gives none
 * @param batching how its usual shipper makes requests; empty for a protocol that has none
 */
public record ProtocolFacts(
    String name,
    Set<Trait> traits,
    Map<String, Integer> ports,
    PathForm pathForm,
    String defaultPath,
    Optional<Batching> batching) {
  /** With no scheme yet, no path and no requests. */
  public static ProtocolFacts of(String name, Trait... traits) {
    return new ProtocolFacts(name, Set.of(traits), Map.of(), PathForm.NONE, "", Optional.empty());
  }

  public ProtocolFacts withScheme(String label, int port) {
    Map<String, Integer> more = new LinkedHashMap<>(ports);
    more.put(label, port);
    return new ProtocolFacts(
        name, traits, Collections.unmodifiableMap(more), pathForm, defaultPath, batching);
  }

  /** A scheme for a place on the agent's own machine. */
  public ProtocolFacts withLocalScheme(String label) {
    return withScheme(label, 0);
  }

  /** The plain scheme and the one inside TLS, on the same port. */
  public ProtocolFacts withPlainAndTls(String plain, String tls, int port) {
    return withScheme(plain, port).withScheme(tls, port);
  }

  public ProtocolFacts withPath(PathForm form, String byDefault) {
    return new ProtocolFacts(name, traits, ports, form, byDefault, batching);
  }

  public ProtocolFacts withBatching(Batching usual) {
    return new ProtocolFacts(name, traits, ports, pathForm, defaultPath, Optional.of(usual));
  }
}
