package io.loadctl.acceptance.web;

import static org.awaitility.Awaitility.await;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The installed Chromium, which can reach nothing but loopback. */
final class Browser implements AutoCloseable {
  static final int DESKTOP = 1280;
  static final int PHONE = 320;

  /** It warns that it has no DevTools bindings for this version, which we do not use. */
  private static final Logger SELENIUM_LOG = Logger.getLogger("org.openqa.selenium");

  private final ChromeDriver driver;

  Browser(Path downloads) {
    SELENIUM_LOG.setLevel(Level.SEVERE);
    // With both programs named, Selenium never runs its manager, which downloads and reports.
    ChromeDriverService service =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(Programs.require("chromedriver").toFile())
            .withTimeout(Child.PATIENCE)
            .build();
    ChromeOptions options = new ChromeOptions().setBinary(Programs.require("chromium").toFile());
    options.addArguments(
        "--headless",
        "--hide-scrollbars",
        "--disable-gpu",
        "--disable-quic",
        "--disable-dev-shm-usage",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost");
    if ("root".equals(System.getProperty("user.name"))) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    options.setExperimentalOption(
        "prefs", Map.of("download.default_directory", downloads.toString()));
    driver = new ChromeDriver(service, options);
    look(DESKTOP, "light");
  }

  void open(String url) {
    driver.get(url);
  }

  void open(Path file) {
    open(file.toUri().toString());
  }

  String url() {
    return driver.getCurrentUrl();
  }

  /** Sets the window's width and the system's colour scheme, and lets the page follow. */
  void look(int width, String scheme) {
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", false));
    driver.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
    awaitPaint();
  }

  void allowScripts(boolean allowed) {
    driver.executeCdpCommand("Emulation.setScriptExecutionDisabled", Map.of("value", !allowed));
  }

  /** Waits for the first visible match. */
  WebElement find(String css) {
    return find(By.cssSelector(css));
  }

  /** Waits for the button or link with this text, and clicks it. */
  void press(String label) {
    By control = control(label);
    until(
        "a click on " + label,
        () -> {
          // The driver would scroll it only to the window's edge, where a form's buttons lie over
          // it.
          script("arguments[0].scrollIntoView({block: 'nearest'})", find(control));
          find(control).click();
          return true;
        });
  }

  void doubleClick(String label) {
    new Actions(driver).doubleClick(find(control(label))).perform();
  }

  /** On whatever has the focus. */
  void pressKey(Keys key) {
    new Actions(driver).sendKeys(key).perform();
  }

  void reload() {
    driver.navigate().refresh();
  }

  private static By control(String label) {
    return By.xpath(
        "//*[self::button or self::a or self::summary][normalize-space()='" + label + "']");
  }

  void type(String field, String text) {
    WebElement input = find("[name='" + field + "']");
    input.clear();
    input.sendKeys(text);
  }

  String text(String css) {
    return (String)
        script(
            "const e = document.querySelector(arguments[0]); return e?.checkVisibility() ? e.innerText : ''",
            css);
  }

  /** Whether the middle of the first match is in the window, with nothing over it. */
  boolean isInView(String css) {
    return (Boolean)
        script(
            """
            const {x, y, width, height} = arguments[0].getBoundingClientRect();
            return arguments[0].contains(document.elementFromPoint(x + width / 2, y + height / 2));
            """,
            find(css));
  }

  /** The value in a tile, such as {@code sent}. */
  String figure(String key) {
    return text("[data-figure='" + key + "']");
  }

  void awaitText(String css, String text) {
    until("\"" + text + "\" in " + css, () -> text(css).contains(text));
  }

  void until(String what, Callable<Boolean> condition) {
    try {
      await()
          .atMost(Child.PATIENCE)
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(100))
          .pollInSameThread()
          .ignoreExceptionsInstanceOf(WebDriverException.class)
          .until(condition);
    } catch (RuntimeException e) {
      throw new AssertionError(
          "waited for " + what + " on:\n" + text("body") + "\n" + console(), e);
    }
  }

  Object script(String source, Object... arguments) {
    return driver.executeScript(source, arguments);
  }

  /** All that the page has logged since the last call; a refused load or script is logged too. */
  List<String> console() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        // Chromium asks for this by itself when a test opens a URL that is no page.
        .filter(line -> !line.contains("/favicon.ico"))
        .toList();
  }

  void dismissQuestion() {
    driver.switchTo().alert().dismiss();
  }

  void acceptQuestion() {
    driver.switchTo().alert().accept();
  }

  /** The whole page, not only what fits the window. */
  void screenshot(Path file) throws IOException {
    awaitPaint();
    Object area =
        script(
            "const {scrollWidth: width, scrollHeight: height} = document.documentElement; return {x: 0, y: 0, width, height, scale: 1}");
    Map<String, Object> shot =
        driver.executeCdpCommand(
            "Page.captureScreenshot", Map.of("clip", area, "captureBeyondViewport", true));
    Files.write(file, Base64.getDecoder().decode((String) shot.get("data")));
  }

  @Override
  public void close() {
    driver.quit();
  }

  void awaitPaint() {
    driver.executeAsyncScript(
        "let n = 4; const next = () => n-- ? requestAnimationFrame(next) : arguments[0](); next()");
  }

  private WebElement find(By what) {
    WebElement[] found = new WebElement[1];
    until(
        what.toString(),
        () -> {
          found[0] =
              driver.findElements(what).stream()
                  .filter(WebElement::isDisplayed)
                  .findFirst()
                  .orElse(null);
          return found[0] != null;
        });
    return found[0];
  }
}
