package io.loadctl.acceptance.access;

import com.google.protobuf.ByteString;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Empty;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.reflection.v1.ServerReflectionGrpc;
import io.grpc.reflection.v1.ServerReflectionRequest;
import io.grpc.reflection.v1.ServerReflectionResponse;
import io.grpc.reflection.v1.ServiceResponse;
import io.grpc.stub.ClientCalls;
import io.loadctl.testkit.Child;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** Lists and calls a server's RPCs without knowing them, so that a new one cannot be forgotten. */
final class Calls {
  private Calls() {}

  /** The full name of every method that the server's reflection describes. */
  static List<String> served(Channel server) throws InvalidProtocolBufferException {
    List<String> methods = new ArrayList<>();
    for (ServiceResponse service :
        ask(server, ServerReflectionRequest.newBuilder().setListServices(""))
            .getListServicesResponse()
            .getServiceList()) {
      String name = service.getName();
      for (ByteString bytes :
          ask(server, ServerReflectionRequest.newBuilder().setFileContainingSymbol(name))
              .getFileDescriptorResponse()
              .getFileDescriptorProtoList()) {
        FileDescriptorProto file = FileDescriptorProto.parseFrom(bytes);
        file.getServiceList().stream()
            .filter(described -> name.equals(file.getPackage() + "." + described.getName()))
            .flatMap(described -> described.getMethodList().stream())
            .forEach(method -> methods.add(name + "/" + method.getName()));
      }
    }
    return methods;
  }

  /** Opens a call and ends it with no request, so that one which is let in does nothing. */
  static Status.Code outcome(Channel server, String method) {
    MethodDescriptor.Marshaller<Empty> nothing = ProtoUtils.marshaller(Empty.getDefaultInstance());
    ClientCall<Empty, Empty> call =
        server.newCall(
            MethodDescriptor.newBuilder(nothing, nothing)
                .setType(MethodDescriptor.MethodType.UNKNOWN)
                .setFullMethodName(method)
                .build(),
            CallOptions.DEFAULT.withDeadlineAfter(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS));
    CompletableFuture<Status> end = new CompletableFuture<>();
    call.start(
        new ClientCall.Listener<>() {
          @Override
          public void onClose(Status status, Metadata trailers) {
            end.complete(status);
          }
        },
        new Metadata());
    call.request(Integer.MAX_VALUE);
    call.halfClose();
    return end.join().getCode();
  }

  private static ServerReflectionResponse ask(
      Channel server, ServerReflectionRequest.Builder request) {
    return ClientCalls.blockingUnaryCall(
        server,
        ServerReflectionGrpc.getServerReflectionInfoMethod(),
        CallOptions.DEFAULT,
        request.build());
  }
}
