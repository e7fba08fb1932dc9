package io.loadctl.protocols.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A network target's allowed addresses, which its connections take in turn. Thread-safe. */
public final class Addresses {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final TransportContext context;
  private final @Nullable InetSocketAddress source;
  private final AtomicLong resolvedAt = new AtomicLong(System.nanoTime());
  private volatile List<InetSocketAddress> known;

  /** Looks the target up, which may block. */
  public Addresses(TransportContext context) throws IOException {
    this.context = context;
    String from = context.stream().getWire().getSourceAddress();
    source = from.isEmpty() ? null : new InetSocketAddress(InetAddress.getByName(from), 0);
    known = resolve(context, source);
  }

  public Dial tcp(EventLoop loop, int number) {
    Duration wait = TargetWait.of(context.stream().getWire());
    return dial(loop, () -> SilentPeerCheck.addTo(Sockets.tcp(loop), wait), number);
  }

  public Dial udp(EventLoop loop, int number) {
    return dial(loop, () -> Sockets.udp(loop), number);
  }

  /**
   * Only the preferred family's addresses take turns, and the others are a fallback: a name's IPv4
   * and IPv6 addresses are mostly one machine, which may listen on only one of them.
   */
  private Dial dial(EventLoop loop, ChannelFactory<Channel> channels, int number) {
    refreshIfStale();
    List<InetSocketAddress> order = new ArrayList<>(known);
    InetSocketAddress first = order.get(0);
    int preferred = (int) order.stream().filter(each -> sameFamily(each, first)).count();
    Collections.rotate(
        order.subList(0, preferred), -Math.floorMod(context.holder() + number, preferred));
    return new Dial(loop, channels, order, source);
  }

  /** So that reconnects follow a target that has moved. */
  private void refreshIfStale() {
    long now = System.nanoTime();
    long then = resolvedAt.get();
    if (now - then > FRESH_NANOS && resolvedAt.compareAndSet(then, now)) {
      context
          .background()
          .execute(
              () -> {
                try {
                  known = resolve(context, source);
                } catch (IOException e) {
                  // The addresses that we have are the best guess while the name fails.
                }
              });
    }
  }

  private static List<InetSocketAddress> resolve(
      TransportContext context, @Nullable InetSocketAddress source) throws IOException {
    List<InetSocketAddress> all =
        context.allowed().resolve(context.target().host(), context.target().port());
    List<InetSocketAddress> usable =
        all.stream()
            .filter(each -> source == null || sameFamily(each, source))
            .sorted(
                Comparator.comparing((InetSocketAddress each) -> !sameFamily(each, all.get(0)))
                    .thenComparing(each -> each.getAddress().getHostAddress()))
            .toList();
    if (usable.isEmpty()) {
      throw new IOException("it has no address of the source address's family");
    }
    return usable;
  }

  private static boolean sameFamily(InetSocketAddress a, InetSocketAddress b) {
    return a.getAddress().getAddress().length == b.getAddress().getAddress().length;
  }
}
