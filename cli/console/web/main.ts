import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { JobPage } from "./job/job-page.ts";
import { JobList } from "./job-list.ts";
import { NewJob } from "./new-job.ts";
import { html, type View } from "./ui/html.ts";

function App(): View {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => addEventListener("hashchange", () => setHash(location.hash)), []);
  const [, page, name = "", tab = ""] = hash.split("/").map(decodeURIComponent);
  useEffect(() => {
    document.title = page === "jobs" ? `${name} · Trawl` : "Trawl";
  }, [page, name]);
  return html`<header class="top">
      <a href="#/"><img src="icon.svg" alt="" />Trawl</a>
    </header>
    <main>
      ${page === "jobs" ? html`<${JobPage} key=${name} name=${name} tab=${tab} />` : page === "new" ? html`<${NewJob} job=${name} />` : html`<${JobList} />`}
    </main>`;
}

render(html`<${App} />`, document.body);
