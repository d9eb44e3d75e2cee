// In a book that is opened from disk, a browser ignores a link's `download` and shows a notebook as
// raw JSON. It may still load a script from disk, so each notebook also comes as one that saves it.
function saveText(name, text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest('a.download[href$=".ipynb"]');
  if (!link || location.protocol !== "file:") return;
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${link.href}.js`;
  document.head.append(script);
});
