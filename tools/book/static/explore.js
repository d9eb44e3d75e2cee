// The sliders of the lessons' Explore sections; tools/book/frames.py draws their pictures.
document.addEventListener("input", ({ target }) => {
  const box = target.closest(".explore");
  if (!box) return;
  const label = JSON.parse(target.dataset.labels)[target.value];
  target.nextElementSibling.value = label;
  target.setAttribute("aria-valuetext", label); // a screen reader would say the stop's index
  const places = [...box.querySelectorAll("input")].map((slider) => slider.value);
  box.querySelector("img").src = `${box.dataset.folder}/${places.join("-")}.jpg`;
});
