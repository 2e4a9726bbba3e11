// From a folder on disk a browser shows a linked notebook as text, and a page may not read the
// file. It may run a script, so each notebook has a twin that hands over its contents.
for (const link of location.protocol === "file:" ? document.querySelectorAll(".download a") : [])
  link.onclick = (event) => {
    event.preventDefault();
    const twin = Object.assign(document.createElement("script"), { src: `${link.href}.js` });
    twin.onerror = () => location.assign(link.href);
    twin.onload = () => {
      const href = URL.createObjectURL(new Blob([twin.notebook], { type: "application/x-ipynb+json" }));
      const download = link.href.split("/").at(-1);
      Object.assign(document.createElement("a"), { href, download }).click();
    };
    document.head.append(twin);
  };
