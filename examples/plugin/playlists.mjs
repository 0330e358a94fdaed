// @ts-check

/**
 * Follows HLS playlists to their parts, notes how long each is, and offers a condition for rules.
 * @type {import("trawl/plugin").PluginMaker}
 */
export default ({ maxQueryLength = 200 }) => ({
  extract(document) {
    if (!document.mediaType.includes("mpegurl")) return [];
    const lines = document.text().split(/\r?\n/);
    return lines.filter((line) => line && !line.startsWith("#")).map((url) => ({ url, hop: "E" }));
  },

  afterExtract(document, found) {
    return { notes: document.mediaType.includes("mpegurl") ? [`parts:${found.length}`] : [] };
  },

  condition: ({ url }) => (url.split("?")[1]?.length ?? 0) > Number(maxQueryLength),
});
