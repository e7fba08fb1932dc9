package io.loadctl.traffic.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Dictionary;
import io.loadctl.traffic.pattern.Escape;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Patterns;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.List;

/** The texts of one query. They follow from the seed and the query's number. For one thread. */
public final class QueryTexts {
  private static final int PRIORITY = 13;

  private final Step step;
  private final byte[] buffer;
  private final Moment moment = new Moment();

  /** Compiles the query's pattern. */
  public QueryTexts(Query query, long seed, Dictionary words) {
    Origin here = Origin.example();
    CompileContext.Setting setting =
        new CompileContext.Setting(
            seed, here.agentName(), here.hostName(), here.pid(), here.zone(), List.of(PRIORITY));
    step =
        new Patterns(words, TimeFormat.RFC3339)
            .parse(query.pattern())
            .compile(CompileContext.of(setting, "query " + query.name(), Escape.NONE));
    buffer = new byte[step.maxBytes() + Step.SLACK];
  }

  /** The words of the load, so that {@code randword} in a query finds something. */
  public static Dictionary words(QueryOrder order, FileSource files) {
    return Contents.words(
        order.hasDictionary()
            ? ContentSpec.newBuilder().setDictionary(order.getDictionary()).build()
            : ContentSpec.getDefaultInstance(),
        files);
  }

  /** The text of the query with this number, from 0. */
  public String text(long number, long dueNanos) {
    moment.set(number, dueNanos, PRIORITY);
    return new String(buffer, 0, step.write(buffer, 0, number, moment), UTF_8);
  }
}
