// Every page works without this. It adds dropping files, and loading a page again when its results arrive.

const waiting = document.querySelector("[data-watch]");
if (waiting) {
  const ask = async () => {
    try {
      const answer = await fetch(waiting.dataset.watch);
      if (answer.ok && (await answer.text()) !== waiting.dataset.state) return location.reload();
    } catch {
      // The server is away for the moment.
    }
    setTimeout(ask, 1000);
  };
  setTimeout(ask, 300);
}

const drop = document.querySelector(".drop");
if (drop) {
  const input = drop.querySelector("input");
  // The server cuts a larger upload off, which a browser may show as a lost connection.
  const checkSize = () => {
    const most = Number(input.dataset.mostMib);
    const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(size > most * 2 ** 20 ? `An upload may be ${most} MiB. Send fewer files at once.` : "");
  };
  input.addEventListener("change", checkSize);
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      event.preventDefault();
      drop.classList.toggle("over", name === "dragover");
      if (name === "drop" && event.dataTransfer.files.length) {
        input.files = event.dataTransfer.files;
        checkSize();
        input.form.requestSubmit();
      }
    });
  }
}

// A confirmation stores what was checked, so an edit must be checked first.
document.querySelector("#options")?.addEventListener("input", () => {
  for (const button of document.querySelectorAll("#confirm")) button.disabled = true;
  document.querySelector("#unchecked").hidden = false;
});
