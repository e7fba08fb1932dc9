package io.loadctl.traffic.query;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.targets.Descriptors;
import java.math.BigDecimal;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Checks a run's search load, and makes the order for it. */
public final class Queries {
  private static final int MOST = 10;
  private static final int HIGHEST_RATE = 1000;

  /** How many of a pattern's texts are checked before the run. */
  private static final int SAMPLES = 20;

  private static final Pattern WORDS = Pattern.compile("(?s)=.*\\b(randword|words)\\b");

  private Queries() {}

  /** Refuses a search load that cannot run, in a spec whose streams are resolved. */
  public static void check(RunSpec spec, FileSource files) {
    if (spec.getQueriesCount() == 0) {
      BadInputException.require(!spec.hasQueryRate(), "--query-rate", "it needs --query");
      BadInputException.require(
          !spec.hasQueryTimeField(), "--query-time-field", "it needs --query");
      return;
    }
    BadInputException.require(spec.getQueriesCount() <= MOST, "--query", "the limit is " + MOST);
    List<SearchableKind> stores =
        spec.getVerifyList().stream().flatMap(entry -> kindOf(entry).stream()).toList();
    BadInputException.require(
        !stores.isEmpty(),
        "--query",
        "it needs a store to search; add --verify with "
            + Descriptors.either(
                Descriptors.of(SearchableKind.class).map(kind -> kind.storeFacts().usage())));
    BadInputException.require(
        stores.size() == 1,
        "--query",
        "--verify names several stores, and a run searches one; compare two with loadctl ab");
    BadInputException.require(
        !spec.hasQueryTimeField() || stores.get(0).takesTimeField(),
        "--query-time-field",
        "it is only for Elasticsearch and OpenSearch; leave it out");
    Dictionary words = QueryTexts.words(order(spec), files);
    Set<String> names = new HashSet<>();
    for (String entry : spec.getQueriesList()) {
      Query query = BadInputException.at("--query", () -> Query.parse(entry));
      BadInputException.require(
          names.add(query.name()), "--query", query.name() + " is given twice; keep one");
      if (query.kind() == Query.Kind.OWN) {
        BadInputException.check(
            "--query " + query.name(),
            () -> checkTexts(new QueryTexts(query, spec.getSeed(), words), stores.get(0)));
      }
    }
  }

  private static void checkTexts(QueryTexts texts, SearchableKind store) {
    for (int number = 0; number < SAMPLES; number++) {
      store.checkQuery(texts.text(number, 0));
    }
  }

  /** Whether this entry of {@code --verify} is a store that takes a search load. */
  public static boolean isSearchable(String place) {
    return kindOf(place).isPresent();
  }

  private static Optional<SearchableKind> kindOf(String place) {
    return Place.parse(place) instanceof Place.Stored stored
            && stored.kind() instanceof SearchableKind kind
        ? Optional.of(kind)
        : Optional.empty();
  }

  public static List<String> names(RunSpec spec) {
    return spec.getQueriesList().stream().map(entry -> Query.parse(entry).name()).toList();
  }

  /** What the observer of the store needs to know of a resolved spec. */
  public static QueryOrder order(RunSpec spec) {
    QueryOrder.Builder order =
        QueryOrder.newBuilder()
            .addAllQueries(spec.getQueriesList())
            .setTimeField(spec.getQueryTimeField())
            .setSeed(spec.getSeed())
            .setRate(spec.hasQueryRate() ? rate(spec.getQueryRate()) : 1);
    // A dictionary may be private, so a sink gets it only where it is needed.
    boolean usesWords = spec.getQueriesList().stream().anyMatch(WORDS.asPredicate());
    spec.getStreamsList().stream()
        .map(StreamSpec::getContent)
        .filter(content -> usesWords && content.hasDictionary())
        .findFirst()
        .ifPresent(content -> order.setDictionary(content.getDictionary()));
    List<LoadSpec> loads = spec.getStreamsList().stream().map(StreamSpec::getLoad).toList();
    if (loads.stream().allMatch(LoadSpec::hasDurationS)) {
      loads.stream().mapToDouble(LoadSpec::getDurationS).max().ifPresent(order::setDurationS);
    }
    return order.build();
  }

  private static double rate(String text) {
    return Amounts.decimal(text.strip().replaceFirst("/s$", ""))
        .map(BigDecimal::doubleValue)
        .filter(rate -> rate >= 0.001 && rate <= HIGHEST_RATE)
        .orElseThrow(
            () ->
                new BadInputException(
                    "--query-rate", "give queries a second, from 0.001 to " + HIGHEST_RATE));
  }
}
