// Each module below listens to the store and draws one part of the page.

import "./actions.js";
import "./chart.js";
import "./decisions.js";
import "./dragging.js";
import "./files.js";
import "./findings.js";
import "./goal.js";
import "./keys.js";
import "./operation.js";
import "./pairing.js";
import "./scene.js";
import "./side-effects.js";
import "./step-form.js";
import "./steps.js";
import "./toolbar.js";
import "./tree.js";
import "./watch.js";
import { load } from "./work.js";

load();
