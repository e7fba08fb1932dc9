package io.loadctl.protocols.transport.tunnel;

import io.netty.channel.Channel;
import io.netty.handler.codec.haproxy.HAProxyCommand;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageEncoder;
import io.netty.handler.codec.haproxy.HAProxyProtocolVersion;
import io.netty.handler.codec.haproxy.HAProxyProxiedProtocol;
import io.netty.util.NetUtil;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.util.Locale;

/** The PROXY protocol's header, which names the connection's own two ends. */
final class ProxyHeaderEncoder {
  private ProxyHeaderEncoder() {}

  // A write that fails closes the channel, which is reported.
  @SuppressWarnings("FutureReturnValueIgnored")
  static void send(Channel channel, String version) {
    InetSocketAddress from = (InetSocketAddress) channel.localAddress();
    InetSocketAddress to = (InetSocketAddress) channel.remoteAddress();
    channel.pipeline().addFirst(HAProxyMessageEncoder.INSTANCE);
    channel.writeAndFlush(
        new HAProxyMessage(
            HAProxyProtocolVersion.valueOf(version.toUpperCase(Locale.ROOT)),
            HAProxyCommand.PROXY,
            to.getAddress() instanceof Inet4Address
                ? HAProxyProxiedProtocol.TCP4
                : HAProxyProxiedProtocol.TCP6,
            NetUtil.toAddressString(from.getAddress()),
            NetUtil.toAddressString(to.getAddress()),
            from.getPort(),
            to.getPort()));
    channel.pipeline().remove(HAProxyMessageEncoder.INSTANCE);
  }
}
