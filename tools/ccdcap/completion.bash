# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for ccdcap. Commands and options come from its own help.

_ccdcap()
{
	local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local command=${COMP_WORDS[1]} choices=

	# Readline splits --option=value at the equals sign.
	if [[ $word == = ]]; then
		word=
	elif [[ $previous == = ]]; then
		previous=${COMP_WORDS[COMP_CWORD - 2]}
	fi

	case $previous in
	-d | --device) choices=$(compgen -G '/dev/video*') ;;
	-e | --exposure) choices='auto keep' ;;
	-n | --count) choices='endless' ;;
	-w | --white-balance) choices='auto daylight tungsten datasheet' ;;
	-b | --brightness) choices='auto' ;;
	-l | --listen) choices='all' ;;
	--quality) choices='best fast' ;;
	--flip) choices='horizontal vertical both none' ;;
	--binning) choices='1x1 1x2 1x4 2x2' ;;
	--crop) choices='all effective' ;;
	--shutter) choices='open still dark' ;;
	--field) choices='none top bottom interlaced-tb interlaced-bt seq-tb seq-bt' ;;
	--pixel-format) choices='CMYS CMYG Y16 Y12 GREY RGGB RG12 RG16' ;;
	--tile) choices='auto mono RGGB GRBG GBRG BGGR' ;;
	-m | --mode) choices='field frame' ;;
	--type) choices='light dark flat bias' ;;
	--as) choices='png jpg tif dng fits' ;;
	--hot-pixels) choices='dark all keep' ;;
	--input-range) choices='4V 2V' ;;
	--row-order) choices='top-down bottom-up' ;;
	--sensor) choices='ICX076AK ICX096AKE ICX258AK ICX429AKL ICX406AQF' ;;
	-t | --temperature | --cool | -p | --port | --light-command | --interval | --max-exposure) ;;
	*)
		if ((COMP_CWORD == 1)); then
			choices="--help --version $("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')"
		elif [[ $word == -* ]]; then
			choices=$("$1" "$command" --help 2>/dev/null |
				sed -n 's/^  ... \(--[a-z-]*\).*/\1/p')" --help"
		elif [[ $command == measure ]]; then
			choices='sensitivity colour saturation smear shading uniformity dark
				flicker crawl lag'
		fi
		;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _ccdcap ccdcap
