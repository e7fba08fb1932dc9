package io.loadctl.cli;

import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Failure;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns whatever a command throws into one message and an exit code. */
final class CommandErrors {
  private CommandErrors() {}

  static int usage(ParameterException e) {
    String message = String.valueOf(e.getMessage());
    String advice = "see " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    if (e instanceof UnmatchedArgumentException unmatched && !unmatched.getUnmatched().isEmpty()) {
      List<String> close = unmatched.getSuggestions();
      String kind = e.getCommandLine().getSubcommands().isEmpty() ? "argument" : "command";
      message =
          "unknown "
              + (unmatched.isUnknownOption() ? "flag" : kind)
              + " "
              + unmatched.getUnmatched().get(0);
      if (!close.isEmpty()) {
        advice =
            "did you mean "
                + String.join(" or ", close.subList(0, Math.min(3, close.size())))
                + "?";
      }
    }
    String sentence = Character.toLowerCase(message.charAt(0)) + message.substring(1);
    return print(sentence + "; " + advice, ExitCode.BAD_INPUT);
  }

  static int thrown(Throwable e) {
    boolean wrapper =
        e instanceof CompletionException
            || e instanceof ExecutionException
            || e instanceof UncheckedIOException;
    if (wrapper && e.getCause() != null) {
      return thrown(e.getCause());
    }
    if (e instanceof OutOfMemoryError memory) {
      throw memory;
    }
    if (e instanceof BadInputException) {
      return print(String.valueOf(e.getMessage()), ExitCode.BAD_INPUT);
    }
    if (e instanceof StatusRuntimeException || e instanceof StatusException) {
      Status status = Status.fromThrowable(e);
      String text =
          status.getDescription() == null ? status.getCode().name() : status.getDescription();
      boolean input = status.getCode() == Status.Code.INVALID_ARGUMENT;
      return print(text, input ? ExitCode.BAD_INPUT : ExitCode.FAILED);
    }
    if (e instanceof FileSystemException file) {
      return print(file.getFile() + ": " + TextFiles.reason(file), ExitCode.FAILED);
    }
    if (e instanceof Failure || e instanceof IOException) {
      return print(String.valueOf(e.getMessage()), ExitCode.FAILED);
    }
    if (System.getenv("LOADCTL_DEBUG") != null) {
      e.printStackTrace(System.err);
    }
    return print(
        "a fault in loadctl: " + e + "; set LOADCTL_DEBUG=1 to see where", ExitCode.FAILED);
  }

  private static int print(String message, int code) {
    System.err.println("error: " + message);
    return code;
  }
}
