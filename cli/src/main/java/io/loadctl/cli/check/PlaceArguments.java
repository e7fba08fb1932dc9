package io.loadctl.cli.check;

import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import java.io.File;
import java.util.List;
import java.util.regex.Pattern;

/** Turns the command's {@code [NAME=]WHERE} into entries as {@code --verify} has them. */
final class PlaceArguments {
  private static final int MOST = 16;
  private static final Pattern HAS_SCHEME = Pattern.compile("(?is)file:.*|[a-z][a-z0-9+]*://.*");

  private PlaceArguments() {}

  static List<String> entries(List<String> arguments) {
    BadInputException.require(
        arguments.size() <= MOST,
        "each WHERE is a place that must hold the messages, and the limit is "
            + MOST
            + "; to read many files as one place, name their folder or put the * in quotes");
    return arguments.stream().map(PlaceArguments::entry).toList();
  }

  private static String entry(String argument) {
    NamedPlace place = NamedPlace.parse(argument);
    if (place.hasOwnName() && new File(argument).exists()) {
      throw new BadInputException(
          "%1$s is a path, and also %2$s under the name %3$s; write ./%1$s or %3$s=file:%2$s"
              .formatted(argument, place.where(), place.name()));
    }
    String where =
        HAS_SCHEME.matcher(place.where()).matches() ? place.where() : "file:" + path(place);
    Place parsed = Place.parse(where);
    BadInputException.require(
        parsed instanceof Place.File || parsed instanceof Place.Stored,
        where + " keeps no messages; give a file, a folder, -, a topic or a store");
    return place.hasOwnName() ? place.name() + "=" + where : where;
  }

  /** A shell leaves the ~ in {@code siem=~/export.csv} alone, unless it is bash. */
  private static String path(NamedPlace place) {
    return place.where().startsWith("~/")
        ? System.getProperty("user.home") + place.where().substring(1)
        : place.where();
  }
}
