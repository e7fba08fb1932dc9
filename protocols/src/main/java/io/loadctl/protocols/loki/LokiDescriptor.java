package io.loadctl.protocols.loki;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchableStore;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreUrls;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.http.HttpTransport;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import io.loadctl.traffic.format.Attribute;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.spec.Regrouping;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** {@code loki+http://}, as a target and as a store. */
public record LokiDescriptor() implements SendingProtocol, ReceivingProtocol, SearchableStore {
  /** How far back a search looks. A time without a zone may be read in any zone. */
  static final Duration BEHIND = Duration.ofHours(15);

  /**
   * How far ahead it looks. By default Loki refuses entries that are more than 10 minutes ahead.
   */
  static final Duration AHEAD = Duration.ofMinutes(15);

  private static final int PORT = 3100;
  private static final String API = "/loki/api/v1";

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "Loki",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.HEADERS,
              Trait.LOGIN)
          .withPlainAndTls("loki+http", "loki+https", PORT)
          .withPath(PathForm.HTTP, "/loki/api/v1/push")
          // As Promtail and Alloy.
          .withBatching(Batching.of(Batching.MAX_MESSAGES, 1 << 20, 1000, 1, "snappy none gzip"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    content.getResourcesList().forEach(each -> checkLabel("--resource", each));
    content.getAttributesList().forEach(each -> checkLabel("--attribute", each));
  }

  private static void checkLabel(String flag, String setting) {
    String name = Attribute.nameOf(setting);
    if (!name.matches("[A-Za-z_]\\w*")) {
      throw new BadInputException(
          flag,
          "Loki takes no name like \"%s\"; use letters, digits and _, with no digit first"
              .formatted(name));
    }
  }

  @Override
  public boolean regroups(ContentSpec content) {
    return content.getResourcesCount() > 0
        ? Regrouping.resourcesVary(content)
        : Regrouping.tagsVary(content)
            || Regrouping.hostsVary(content)
            || Contents.hasSeveralLevels(content);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return HttpTransport.of(context, new LokiDialect(context.stream(), context.holder()));
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.HttpRequests(new LokiApi(address.pathWithoutQuery()));
  }

  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.of("loki+http", "loki+https"),
        "loki+http(s)://HOST",
        PlaceTraits.ofStore(
            "loki",
            "check that --search-query selects the pipeline's streams, and the tenant (--search-header X-Scope-OrgID=NAME)"));
  }

  @Override
  public boolean searchesAt(Duration shift) {
    return shift.compareTo(BEHIND.negated()) >= 0 && shift.compareTo(AHEAD) < 0;
  }

  @Override
  public void checkEntry(String entry) {
    StoreUrls.server(entry, PORT, API);
  }

  @Override
  public Searches openSearches(String entry, ObserveOrder order, ReaderContext context)
      throws IOException {
    return new LokiSearches(
        LokiStore.open(StoreUrls.server(entry, PORT, API), order.getSearch(), context));
  }

  @Override
  public Store open(String entry, SearchSpec spec, ReaderContext context) throws IOException {
    return LokiStore.open(StoreUrls.server(entry, PORT, API), spec, context);
  }
}
