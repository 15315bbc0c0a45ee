// SPDX-License-Identifier: GPL-2.0
// The page asks for the next picture only when it has shown the last, so it never lags.

const COURSE_FRAMES = 120;
const RATE_FRAMES = 10;
const PROGRESS_FROM_SECONDS = 1;
const PATIENCE_MS = 20000;
const RETRY_MS = 1000;
// The exposures of each decade that the buttons step through
const STEPS = [1, 2, 5];

const element = id => document.getElementById(id);
const picture = element("picture");

// The server's last status, the frame that is on the screen, and those before it
let status = null;
let shown = null;
let course = [];
// The control that the user is changing, which the status must leave alone
let editing = null;

function write(id, text) {
	if (element(id).textContent !== text)
		element(id).textContent = text;
}

function tell(id, text) {
	write(id, text);
	element(id).hidden = !text;
}

const rounded = number => Number(number.toPrecision(3));
const duration = seconds => seconds < 1 ? `${rounded(1000 * seconds)}ms`
					: `${Number(seconds.toPrecision(4))}s`;

async function request(path, options) {
	const response = await fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS), ...options });

	if (!response.ok)
		throw new Error(await response.text());
	return response;
}

// Shows why the server refused what the user asked for.
async function attempt(action) {
	try {
		await action();
		tell("refusal", "");
	} catch (error) {
		tell("refusal", error.message);
	}
}

function choose(name, value) {
	return attempt(async () => {
		const response = await request(`settings?${name}=${encodeURIComponent(value)}`,
					       { method: "POST" });

		status = await response.json();
		showSettings();
	});
}

// From a part of the frame's width and height to the same of the picture, or back
function mirrored(x, y) {
	return [shown.mirrored_x ? 1 - x : x, shown.mirrored_y ? 1 - y : y];
}

function zoomAt(x, y) {
	const { left, top, width, height } = shown.region;

	choose("zoom", `${Math.floor(left + x * width)},${Math.floor(top + y * height)}`);
}

function endEditing(id) {
	if (editing === id)
		editing = null;
}

function stepExposure(direction) {
	const now = status.settings.exposure, decade = 10 ** Math.floor(Math.log10(now));
	const near = [0.1, 1, 10].flatMap(scale => STEPS.map(step => step * scale * decade));
	const next = direction > 0 ? near.find(seconds => seconds > 1.1 * now)
				   : near.reverse().find(seconds => seconds < now / 1.1);
	const { shortest, longest } = status.limits;

	choose("exposure", Math.min(Math.max(next, shortest), longest).toFixed(6));
}

async function download() {
	// A large frame may take long over a weak link.
	const response = await request("frame.fits", { signal: null });
	const link = document.createElement("a");

	link.download = response.headers.get("Content-Disposition").split('"')[1];
	link.href = URL.createObjectURL(await response.blob());
	link.click();
	setTimeout(() => URL.revokeObjectURL(link.href), PATIENCE_MS);
}

function showSettings() {
	const { settings, limits } = status;

	if (!element("binning").length)
		element("binning").append(...limits.binnings.map(name => new Option(name)));
	element("gain").max = limits.gain;
	for (const [id, value] of [["exposure", duration(settings.exposure)],
				   ["gain", settings.gain], ["binning", settings.binning]])
		if (id !== editing && element(id).value !== String(value))
			element(id).value = value;
	element("automatic").setAttribute("aria-pressed", settings.automatic);
	element("sky").setAttribute("aria-pressed", settings.sky);
	write("decibels", `${settings.decibels.toFixed(1)} dB`);
	write("zoom", settings.zoomed ? "Whole frame" : "Zoom in");
}

function frameRate() {
	const recent = course.slice(-RATE_FRAMES), first = recent[0];

	if (recent.length < 2)
		return "";
	return `${((recent.length - 1) / (shown.time - first.time)).toFixed(1)} frames/s`;
}

function showState() {
	const { elapsed, exposure } = status.progress ?? {};
	const slow = exposure >= PROGRESS_FROM_SECONDS;

	element("progress").hidden = !slow;
	if (slow)
		element("progress").value = elapsed / exposure;
	if (!slow)
		write("state", status.problem ? "" : frameRate());
	else if (elapsed < exposure)
		write("state", `Exposing: ${Math.floor(elapsed)} of ${rounded(exposure)} s`);
	else
		write("state", "Reading out");
	write("temperature", status.temperature === null ? "" : `${status.temperature.toFixed(1)} \u00b0C`);
	write("sensor", status.sensor);
}

function showProblem(text) {
	tell("problem", text);
	element("stage").classList.toggle("stale", Boolean(text));
}

// The heights are logarithms, or the few samples of the stars would not show.
function showHistogram({ histogram, clipped }) {
	const most = Math.log1p(Math.max(...histogram, 1)), width = 100 / histogram.length;
	const bars = histogram.map(count => `V${100 - 95 * Math.log1p(count) / most}h${width}`);
	const percent = 100 * clipped;

	element("histogram").setAttribute("d", `M0 100${bars.join("")}V100`);
	element("clipping").setAttribute("d", clipped ? "M100 0V100" : "");
	write("clipped", !clipped ? "nothing clipped"
				  : `${percent < 0.01 ? "under 0.01" : percent.toFixed(2)}% clipped`);
}

function showFocus({ focus, region }) {
	const values = course.filter(frame => frame.focus.star === focus.star)
			     .map(frame => frame.focus.value).filter(value => value !== null);
	const least = Math.min(...values), most = Math.max(...values);
	// A steady figure gives a steady line, and not its noise at full height.
	const span = Math.max(most - least, 0.2 * most) || 1, middle = (least + most) / 2;
	const points = values.map((value, i) => [100 - 100 * (values.length - 1 - i) / COURSE_FRAMES,
						 50 - 84 * (value - middle) / span]);

	element("course").setAttribute("d", points.length ? `M${points.join("L")}h-1` : "");
	write("focus-name", focus.star ? "Half-flux diameter" : "Sharpness");
	write("focus", focus.value === null ? "\u2013" : focus.value.toFixed(2) + (focus.star ? " px" : ""));
	write("focus-hint", focus.clipped ? "The star is clipped"
					  : `${focus.star ? "Smaller" : "Larger"} is better`);
	write("best", values.length ? `best ${(focus.star ? least : most).toFixed(2)}` : "");

	element("ring").hidden = !focus.star;
	if (focus.star) {
		const [x, y] = mirrored((focus.x - region.left) / region.width,
					(focus.y - region.top) / region.height);

		Object.assign(element("ring").style, {
			left: `${100 * x}%`, top: `${100 * y}%`,
			width: `${100 * (2 * focus.value + 8) / region.width}%`,
		});
	}
}

async function showFrame(frame) {
	const bitmap = await createImageBitmap(await (await request("picture.jpg")).blob());
	const layout = ({ region, width, height }) => JSON.stringify([region, width, height]);

	picture.width = bitmap.width;
	picture.height = bitmap.height;
	picture.getContext("2d").drawImage(bitmap, 0, 0);
	bitmap.close();
	picture.dataset.change = frame.change;
	element("stage").style.setProperty("--shape", picture.width / picture.height);
	element("stage").classList.toggle("zoomed", frame.zoomed);

	// Figures of another region or binning do not compare.
	if (shown && layout(shown) !== layout(frame))
		course = [];
	// With a new stretch, the same frame comes again.
	if (frame.time !== shown?.time)
		course = [...course.slice(-COURSE_FRAMES), frame];
	shown = frame;
	write("size", `${frame.width}\u00d7${frame.height}`);
	showHistogram(frame);
	showFocus(frame);
}

async function follow() {
	for (let serial = 0; ;) {
		// A page that is out of sight stops here, and costs the camera nothing.
		await new Promise(requestAnimationFrame);
		try {
			const news = await (await request(`status?after=${serial}`)).json();

			// This answer may have been overtaken by that to a change.
			if (!serial || news.serial >= status.serial || news.serial < serial)
				status = news;
			serial = news.serial;
			showSettings();
			showProblem(status.problem ? `No frames are coming: ${status.problem}` : "");
			if (news.frame && news.frame.number !== shown?.number)
				await showFrame(news.frame);
			showState();
		} catch {
			showProblem("ccdcap live does not answer.");
			serial = 0;
			await new Promise(resolve => setTimeout(resolve, RETRY_MS));
		}
	}
}

picture.onclick = event => {
	const box = picture.getBoundingClientRect();

	if (shown)
		zoomAt(...mirrored((event.clientX - box.left) / box.width,
				   (event.clientY - box.top) / box.height));
};
element("zoom").onclick = () => {
	if (status.settings.zoomed)
		choose("zoom", "off");
	else if (shown?.focus.star)
		choose("zoom", `${Math.floor(shown.focus.x)},${Math.floor(shown.focus.y)}`);
	else if (shown)
		zoomAt(0.5, 0.5);
};
element("download").onclick = () => attempt(download);
element("shorter").onclick = () => stepExposure(-1);
element("longer").onclick = () => stepExposure(1);
element("automatic").onclick = () =>
	choose("exposure", status.settings.automatic ? status.settings.exposure.toFixed(6) : "auto");
element("sky").onclick = () => choose("sky", status.settings.sky ? "off" : "on");
// The field empties for typing, since a tap would undo a selection.
element("exposure").onfocus = ({ target }) => {
	editing = "exposure";
	target.placeholder = target.value || target.placeholder;
	target.value = "";
};
element("exposure").onkeydown = ({ key, target }) => {
	if (key === "Enter")
		target.blur();
};
element("exposure").onblur = ({ target }) => {
	editing = null;
	if (target.value.trim())
		choose("exposure", target.value.trim());
	else
		showSettings();
};
element("gain").oninput = () => { editing = "gain"; };
// A slider that is let go where it started reports no change.
element("gain").onpointerup = () => setTimeout(() => endEditing("gain"), RETRY_MS);
for (const id of ["gain", "binning"]) {
	element(id).onchange = async ({ target }) => {
		editing = id;
		await choose(id, target.value);
		endEditing(id);
	};
}

follow();
