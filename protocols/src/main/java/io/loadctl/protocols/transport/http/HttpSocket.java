package io.loadctl.protocols.transport.http;

import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.http.HttpDialect.ResponseReader;
import io.loadctl.protocols.transport.request.Answer;
import io.loadctl.protocols.transport.request.ExchangeSocket;
import io.loadctl.protocols.transport.request.Records;
import io.loadctl.protocols.transport.request.RequestEncoder;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpClientCodec;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One HTTP/1.1 socket. Several open requests are pipelined, and answered in their order. */
final class HttpSocket extends ExchangeSocket {
  private record Unanswered(int records, Consumer<Answer> answer) {}

  private final HttpEndpoint endpoint;
  private final RequestEncoder encoder;
  private final Deque<Unanswered> unanswered = new ArrayDeque<>(2);
  private @Nullable ResponseReader reader;
  private boolean keepAlive = true;

  HttpSocket(Tunnel tunnel, HttpEndpoint endpoint, int number, Listener listener) {
    super(tunnel, listener);
    this.endpoint = endpoint;
    this.encoder = endpoint.dialect().encoder(number);
  }

  @Override
  protected void addCodecs(ChannelPipeline pipeline) {
    pipeline.addLast(new HttpClientCodec());
  }

  @Override
  public boolean canSend() {
    return keepAlive && super.canSend();
  }

  @Override
  public void send(Records records, Consumer<Answer> answer) {
    unanswered.addLast(new Unanswered(records.count(), answer));
    write(endpoint.request(encoder.body(records, endpoint.compression(), 0, channel().alloc())));
  }

  @Override
  protected void received(Object message) {
    if (unanswered.isEmpty()) {
      // Such as the 408 with which some servers end an idle connection.
      fail(Problems.CLOSED);
    } else if (!(message instanceof HttpObject part)) {
      fail("its answer is not HTTP");
    } else if (part.decoderResult().isFailure()) {
      boolean cut = part.decoderResult().cause() instanceof PrematureChannelClosureException;
      fail(cut ? Problems.CLOSED : "its answer is not HTTP");
    } else {
      read(part);
    }
  }

  private void read(HttpObject part) {
    if (part instanceof HttpResponse head && head.status().code() >= 200) {
      keepAlive = HttpUtil.isKeepAlive(head);
      reader = endpoint.dialect().reader(endpoint.reply(head), unanswered.getFirst().records());
    }
    ResponseReader current = reader;
    if (current != null && part instanceof HttpContent content) {
      current.read(content.content());
      if (content instanceof LastHttpContent) {
        reader = null;
        answered(current.end());
      }
    }
  }

  private void answered(Answer answer) {
    Unanswered first = unanswered.removeFirst();
    if (!keepAlive) {
      // RFC 9112, 9.6: a server that says "close" must not process any further request.
      while (!unanswered.isEmpty()) {
        unanswered.removeFirst().answer().accept(Answer.NOT_READ);
      }
    }
    first.answer().accept(answer);
    if (!keepAlive) {
      close();
    }
  }
}
