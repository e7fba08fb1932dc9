package io.loadctl.protocols.clickhouse;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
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
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** {@code clickhouse+http://}, as a target and as a store. */
public record ClickHouseDescriptor() implements SendingProtocol, SearchableStore {
  /** How far back a search looks in a table with a time. A log table is too large to read whole. */
  static final Duration BEHIND = Duration.ofDays(1);

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "ClickHouse",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.HEADERS,
              Trait.LOGIN)
          .withScheme("clickhouse+http", 8123)
          .withScheme("clickhouse+https", 8443)
          .withPath(PathForm.HTTP, "/")
          // As Vector's ClickHouse sink. Each insert makes a part, so inserts must be few and
          // large.
          .withBatching(Batching.of(Batching.MAX_MESSAGES, 10_000_000, 1000, 1, "gzip none zstd"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public void checkContent(Target target, Format format, ContentSpec content) {
    Set<ColumnRole> filled =
        BadInputException.at("--target", () -> TableAddress.of(target)).filledColumns().keySet();
    boolean stampInField = Contents.hasStampInField(content);
    requireColumn(content.getResourcesCount() > 0, "--resource", ColumnRole.RESOURCES, filled);
    requireColumn(content.getAttributesCount() > 0, "--attribute", ColumnRole.ATTRIBUTES, filled);
    requireColumn(stampInField, "--stamp-in", ColumnRole.ATTRIBUTES, filled);
  }

  private static void requireColumn(
      boolean needed, String flag, ColumnRole role, Set<ColumnRole> filled) {
    if (needed && !filled.contains(role)) {
      throw new BadInputException(
          flag, "it needs a Map column; add " + role.label() + ":NAME to the target's ?columns");
    }
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return HttpTransport.of(context, new InsertDialect(TableAddress.of(context.target())));
  }

  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.copyOf(FACTS.ports().keySet()),
        "clickhouse+http(s)://HOST/DATABASE.TABLE",
        PlaceTraits.ofStore(
            "clickhouse",
            "check --search-query, that --search-field names the column with the text, and that the rows' times are not more than a day old"));
  }

  @Override
  public boolean searchesAt(Duration shift) {
    return shift.compareTo(BEHIND.negated()) >= 0;
  }

  @Override
  public void checkEntry(String entry) {
    address(entry);
  }

  @Override
  public Store open(String entry, SearchSpec spec, ReaderContext context) throws IOException {
    return ClickHouseStore.open(address(entry), spec, context);
  }

  @Override
  public void checkQuery(String text) {
    ClickHouseSearches.check(text);
  }

  @Override
  public Searches openSearches(String entry, ObserveOrder order, ReaderContext context)
      throws IOException, InterruptedException {
    return ClickHouseSearches.of(ClickHouseStore.open(address(entry), order.getSearch(), context));
  }

  private static TableAddress address(String entry) {
    StoreUrls.refusePassword(entry);
    Target url = Target.parse(entry);
    if (!Set.of(TableAddress.COLUMNS).containsAll(url.query().keySet())) {
      throw new BadInputException(url + " takes only ?columns as a place; use --search-query");
    }
    return TableAddress.of(url);
  }
}
