"""The plugins' own words in Chinese. What the engine says of a design is in the project's language."""

from __future__ import annotations

CHINESE = {
    "Ground treatment": "地基处理",
    "Design cushions, compaction, grouting, piles and piers": "换填垫层、强夯、注浆、桩与置换墩设计",
    "Model": "模型",
    "Change": "修改",
    "superseded": "已作废",
    "There is no design yet.": "尚未设计。",
    "It cannot be opened: {}": "无法打开：{}",
    "Close the task that is open first.": "请先关闭当前的任务面板。",
    "{} has changed. Recompute the model first.": "{} 已修改，请先重新计算模型。",
    "The IFC file lags behind the model. Save it first.": "IFC 文件与模型不一致，请先保存。",
    "Project": "项目",
    "Open project": "打开项目文件",
    "Refresh": "重新读取",
    "Take foundations from": "基础来源",
    "Selection": "所选对象",
    "Open IFC": "当前 IFC",
    "File": "文件",
    "Take the ground from the selection": "以所选对象为地面",
    "Original": "原始地面",
    "Finished": "设计地面",
    "Model origin on the map": "模型原点的测量坐标",
    "Easting": "东坐标 Y",
    "Northing": "北坐标 X",
    "Level": "标高",
    "Rotation": "转角",
    "Automatic": "自动",
    "Foundations": "基础",
    "Ground": "场地",
    "Soils": "土层",
    "Loads": "荷载",
    "Treatment": "处理方案",
    "Settings": "设置",
    "Add": "添加",
    "Remove": "删除",
    "Name": "名称",
    "Still to do": "尚需补充",
    "Design": "开始设计",
    "Cancel": "取消",
    "Reading": "正在读取",
    "Designing": "正在设计",
    "Writing": "正在输出",
    "Results": "设计结果",
    "Failed checks": "未通过的验算",
    "Warnings": "警告",
    "Volumes": "体积",
    "Go to the foundation": "定位到基础",
    "Drawings": "图纸",
    "Calculation book": "计算书",
    "Take-off": "工程量",
    "Folder": "文件夹",
    "Link the IFC": "链接 IFC",
    "Engine's Python": "计算引擎的 Python",
    "pad": "独立基础",
    "strip": "条形基础",
    "raft": "筏板基础",
    "culvert": "涵洞",
    "boreholes": "钻孔",
    "Cancelled. The model is unchanged.": "已取消，模型未作改动。",
    "Wait for the work in hand, or cancel it.": "请等待当前任务完成，或先取消。",
    "The engine does not answer. Try again.": "计算引擎没有响应，请重试。",
    "There is no such file: {}": "文件不存在：{}",
    "The model has never been saved. Save it: its project is kept beside it.": (
        "模型尚未保存。请先保存，项目文件将存放在模型旁边。"
    ),
    "Only some selected objects are IFC elements. Take each kind in turn.": (
        "所选对象中只有一部分是 IFC 构件，请分两次选取。"
    ),
    "Nothing is selected. Select the solids or meshes first.": "未选择任何对象。请先选中实体或网格。",
    "The ground is one object. Select that alone.": "地面只能是一个对象，请单独选中它。",
    "No IFC model is open. Open one, or take the foundations from a file.": (
        "当前没有打开 IFC 模型。请先打开，或从文件读取基础。"
    ),
    "Another model was opened meanwhile, so the design is not shown.": "计算期间已切换到其他模型，因此未显示设计结果。",
    "{} is no longer in the model. Take the selection again.": "模型中已没有 {}，请重新选取。",
}


def words(text: str, language: str) -> str:
    return CHINESE.get(text, text) if language == "zh" else text
