// Some players ask for nothing before they are started.

const PLAY_MS = 2000;
const started = new WeakSet<HTMLMediaElement>();

trawl.startMedia = () => {
  for (const media of trawl.all<HTMLMediaElement>("video, audio").filter((one) => !started.has(one))) {
    started.add(media);
    media.muted = true;
    media.preload = "auto";
    // Decoding costs more than all else, and the extractors take the rest of a stream from its playlist.
    media
      .play()
      .then(() => trawl.sleep(PLAY_MS))
      .then(() => media.pause())
      .catch(() => undefined);
  }
};
