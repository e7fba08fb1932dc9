package io.loadctl.protocols.cri;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.SecureDirectoryStream;
import java.util.Set;

/** The folder of one pod's container. Every access walks down from the open root, past no link. */
final class PodFolder {
  private static final Path CONTAINER = Path.of(PodNames.CONTAINER);

  private final SecureDirectoryStream<Path> root;
  private final Path pod;

  private PodFolder(SecureDirectoryStream<Path> root, Path pod) {
    this.root = root;
    this.pod = pod;
  }

  /** Fails if anything has the pod's name already. */
  static PodFolder create(SecureDirectoryStream<Path> root, Path rootPath, String name)
      throws IOException {
    Files.createDirectory(Files.createDirectory(rootPath.resolve(name)).resolve(CONTAINER));
    return new PodFolder(root, Path.of(name));
  }

  SeekableByteChannel createFile(String name) throws IOException {
    return open(name, Set.of(CREATE_NEW, WRITE, NOFOLLOW_LINKS));
  }

  SeekableByteChannel openFile(String name) throws IOException {
    return open(name, Set.of(READ, NOFOLLOW_LINKS));
  }

  void rename(String from, String to) throws IOException {
    try (SecureDirectoryStream<Path> container = container()) {
      container.move(Path.of(from), container, Path.of(to));
    }
  }

  void delete(String name) throws IOException {
    try (SecureDirectoryStream<Path> container = container()) {
      container.deleteFile(Path.of(name));
    } catch (NoSuchFileException e) {
      // Some collectors delete what they have read.
    }
  }

  boolean exists() throws IOException {
    try {
      container().close();
      return true;
    } catch (NoSuchFileException e) {
      return false;
    }
  }

  /** Removes both folders, unless someone else has put something there. */
  void deleteIfEmpty() throws IOException {
    try (SecureDirectoryStream<Path> folder = root.newDirectoryStream(pod, NOFOLLOW_LINKS)) {
      folder.deleteDirectory(CONTAINER);
      root.deleteDirectory(pod);
    } catch (NoSuchFileException | DirectoryNotEmptyException e) {
      // Gone already, or not only ours.
    }
  }

  private SeekableByteChannel open(String name, Set<OpenOption> options) throws IOException {
    try (SecureDirectoryStream<Path> container = container()) {
      return container.newByteChannel(Path.of(name), options);
    }
  }

  private SecureDirectoryStream<Path> container() throws IOException {
    try (SecureDirectoryStream<Path> folder = root.newDirectoryStream(pod, NOFOLLOW_LINKS)) {
      return folder.newDirectoryStream(CONTAINER, NOFOLLOW_LINKS);
    }
  }
}
