/* Generated from browser/ by `make bundle`. Do not edit. */
var r=new ResizeObserver(e=>{for(let{target:t}of e)t.previousElementSibling?.toggleAttribute("hidden",t.scrollWidth<=t.clientWidth+1)});for(let e of document.querySelectorAll(".scroll"))r.observe(e);addEventListener(
"beforeprint",()=>{for(let e of document.querySelectorAll("details"))e.open=!0});
