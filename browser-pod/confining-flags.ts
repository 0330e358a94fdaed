const DISABLED_FEATURES = [
  // An archive may have a site under http only.
  "HttpsUpgrades",
  "HttpsFirstBalancedModeAutoEnable",
  // It looks for screens on the local network, by multicast.
  "MediaRouter",
  "Translate",
  "OptimizationHints",
  "AutofillServerCommunication",
];

/** They leave Chromium no way out but a proxy on 127.0.0.1, whose certificate's key has this fingerprint. */
export function confiningFlags(fingerprint: string, alsoDisabled: string[] = []): string[] {
  return [
    // Without it, requests for this machine would go round the proxy, and could reach the console.
    "--proxy-bypass-list=<-loopback>",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-quic",
    // Chromium takes the first, and its headless shell the second.
    "--webrtc-ip-handling-policy=disable_non_proxied_udp",
    "--force-webrtc-ip-handling-policy=disable_non_proxied_udp",
    `--ignore-certificate-errors-spki-list=${fingerprint}`,
    `--disable-features=${[...DISABLED_FEATURES, ...alsoDisabled].join()}`,
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-extensions",
    "--disable-sync",
    "--no-first-run",
    "--no-default-browser-check",
    // These keep it away from the user's keyring.
    "--password-store=basic",
    "--use-mock-keychain",
    // Chromium does not start as root with its sandbox.
    ...(process.geteuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
}
