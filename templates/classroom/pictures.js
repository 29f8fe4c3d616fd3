"use strict";
// On a narrow screen, a wide picture changes places with its narrow twin, which waits in a <template>.

const narrowScreen = matchMedia("screen and (max-width: 640px)");

function choosePictures() {
  for (const spare of document.querySelectorAll(".picture template")) {
    if ((spare.className === "narrow") !== narrowScreen.matches) continue;
    const shown = spare.parentNode.querySelector("svg");
    shown.replaceWith(spare.content.querySelector("svg"));
    spare.content.replaceChildren(shown);
    spare.className = narrowScreen.matches ? "wide" : "narrow";
  }
}

narrowScreen.addEventListener("change", choosePictures);
choosePictures();
