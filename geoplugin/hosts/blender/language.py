"""Blender's language, and the plugin's words in it."""

import bpy

from ..client.words import words


def language() -> str:
    translated = bpy.context.preferences.view.use_translate_interface
    return "zh" if translated and bpy.app.translations.locale.startswith("zh") else "en"


def say(text: str) -> str:
    return words(text, language())
