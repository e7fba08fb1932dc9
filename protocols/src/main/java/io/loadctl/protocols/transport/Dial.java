package io.loadctl.protocols.transport;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.EventLoop;
import java.net.SocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where one connection goes: the addresses, which the allow-list has passed, are tried in turn. */
public record Dial(
    EventLoop loop,
    ChannelFactory<? extends Channel> channels,
    List<? extends SocketAddress> addresses,
    @Nullable SocketAddress source) {}
