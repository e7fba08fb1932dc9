package io.loadctl.coordinator.rpc;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import io.loadctl.traffic.input.BadInputException;
import java.util.function.Supplier;

/** Answers calls that have one response. */
final class UnaryResponses {
  private UnaryResponses() {}

  static <T> void give(StreamObserver<T> answer, Supplier<T> work) {
    T response;
    try {
      response = work.get();
    } catch (BadInputException e) {
      answer.onError(Status.INVALID_ARGUMENT.withDescription(e.getMessage()).asException());
      return;
    } catch (StatusRuntimeException refusal) {
      answer.onError(refusal);
      return;
    }
    answer.onNext(response);
    answer.onCompleted();
  }
}
