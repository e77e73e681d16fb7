package io.bidlake.local;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;

/**
 * Keeps a starting stack's ports from other stacks, which would find them free until its services listen. It holds the
 * UDP ports of the same numbers: those leave TCP to the services, and end with the process.
 */
public final class PortClaim implements AutoCloseable {
    private final FileChannel turn;
    private final List<DatagramSocket> sockets = new ArrayList<>();

    /** Waits for any other start of the same home, whose claim is no rival's. */
    PortClaim(Home home) throws IOException {
        turn = home.lock("starting");
    }

    /** False if the port is in use, or another stack has claimed it. */
    boolean add(int port) {
        if (!Ports.isFree(port)) {
            return false;
        }
        try {
            sockets.add(new DatagramSocket(new InetSocketAddress(Ports.HOST, port)));
            return true;
        } catch (SocketException e) {
            // A machine without UDP can still run a stack.
            return !(e instanceof BindException);
        }
    }

    @Override
    public void close() {
        sockets.forEach(DatagramSocket::close);
        try {
            turn.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
