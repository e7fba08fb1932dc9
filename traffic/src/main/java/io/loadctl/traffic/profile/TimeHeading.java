package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;
import static io.loadctl.traffic.profile.HeadingWords.LENGTH;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What the heading of a table's times says.
 *
 * @param unit of times that are plain numbers, as in {@code time (min)}
 * @param interval the length of a row, as in {@code bin(1m)} or {@code @timestamp per minute}
 * @param impliesCounts it is written as Kibana does, whose values are counts unless they say more
 */
record TimeHeading(@Nullable Duration unit, @Nullable Duration interval, boolean impliesCounts) {
  static final TimeHeading NONE = new TimeHeading(null, null, false);

  static TimeHeading of(String heading) {
    HeadingWords words = HeadingWords.of(heading);
    require(
        !words.has("per (?:\\d+ )?(?:month|quarter|year)s?|months|quarters|years"),
        "months differ in length; export it per week or less");
    Duration per = words.length("per " + LENGTH);
    Duration interval = per == null ? words.length("(?=\\d)" + LENGTH) : per;
    // In "time of day" and "time (US/Eastern)", neither "day" nor "us" is a unit.
    Duration unit = interval == null ? words.length("(?<!of )" + LENGTH + "(?! /)") : null;
    return new TimeHeading(unit, interval, per != null);
  }
}
