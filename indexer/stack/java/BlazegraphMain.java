import com.bigdata.rdf.sail.webapp.BigdataRDFServletContextListener;
import com.bigdata.rdf.sail.webapp.RESTServlet;
import java.net.InetSocketAddress;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.servlet.ServletContextHandler;

/** Arguments: host, port and the journal's properties file. Blazegraph's SPARQL servlet, without its web pages. */
public class BlazegraphMain {
    public static void main(String[] arguments) throws Exception {
        ServletContextHandler context = new ServletContextHandler();
        context.setInitParameter("propertyFile", arguments[2]);
        context.setInitParameter("namespace", "kb");
        context.setInitParameter("create", "true");
        context.setMaxFormContentSize(10 << 20);
        context.addEventListener(new BigdataRDFServletContextListener());
        context.addServlet(RESTServlet.class, "/sparql").setAsyncSupported(true);
        Server server = new Server(new InetSocketAddress(arguments[0], Integer.parseInt(arguments[1])));
        server.setHandler(context);
        server.start();
        server.join();
    }
}
